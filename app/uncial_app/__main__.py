"""The start of the program. It imports nothing until Ctrl+C can be answered."""


def main() -> None:
    try:
        from uncial_app import cli

        cli.main()
    except KeyboardInterrupt:
        import sys

        print("Aborted!", file=sys.stderr)
        sys.exit(1)


if __name__ == "__main__":
    main()

"""Read other tools' transcriptions into drafts of pages.

`registry.read_drafts` picks the reader for a file, and `build.build` turns each `draft.Draft` into
a page. A reader is a function from an `ImportFile` to a list of drafts, which raises FileError with
the cause. Those for running text build their drafts with `drafter.Drafter`.
"""

import json

from support.command import run

EDITION = "1:1 εν αρχη ην ο λογος και ο λογος ην προς τον θεον και το φως εν τη σκοτια φαινει ετι\n"
COPY = "εν αρχη ην ο λογος\nκαι ο λογος ην προς\nτον θ̅ν̅ και το φως εν\nτη σκοτια φαινι ετι\n"


def test_counts_a_transcription_and_reports_a_missing_page(tmp_path):
    (tmp_path / "John.txt").write_text(EDITION, "utf-8")
    (tmp_path / "copy.txt").write_text(COPY, "utf-8")
    pages, out = (tmp_path / "copy.txt", tmp_path / "lost.png"), tmp_path / "habits.json"
    done = run("habits", *pages, "--edition", tmp_path / "John.txt", "--by", "book", "--out", out)
    assert done.returncode == 1 and "lost.png" in done.stderr
    counts = json.loads(out.read_text("utf-8"))["counts"]
    own = {x["detail"] or x["kind"]: x["imported"] for x in counts if x["group"] == "John"}
    assert (own["Ι for ΕΙ"], own["θεός"]) == (1, 1)


def test_an_input_is_not_overwritten(tmp_path):
    (copy := tmp_path / "copy.txt").write_text(COPY, "utf-8")
    done = run("habits", copy, "--out", copy)
    assert done.returncode == 1 and "one of the inputs" in done.stderr
    assert copy.read_text("utf-8") == COPY


def test_singular_readings_are_counted_where_a_witness_survives(tmp_path):
    first = "εν αρχη ην ο λογος και ο λογος ην προς τον θεον και θεος ην ο λογος"
    second = "το φως εν τη σκοτια φαινει και η σκοτια αυτο ου κατελαβεν ποτε"
    shared, own = first.replace("προς", "παρα"), first.replace("και θεος", "και κοσμος")
    texts = {
        "John": f"1:1 {first}\n1:2 {second}\n",
        "copy": f"{own.replace('προς', 'παρα')}\n{second.replace('αυτο', 'τουτο')}\n",
        "other": f"{shared}\n",
    }
    for name, text in texts.items():
        (tmp_path / f"{name}.txt").write_text(text, "utf-8")
    edition, copy, other = (tmp_path / f"{name}.txt" for name in texts)
    data = json.loads(
        run("habits", copy, "--edition", edition, "--witness", other, "--json").stdout
    )
    (count,) = (x for x in data["counts"] if (x["habit"], x["kind"]) == ("singular readings", ""))
    assert [data["instances"][at]["written"] for at in count["instances"]] == ["ΚΟϹΜΟϹ"]
    assert data["witnesses"] == ["other"] and count["words"] == len(first.split())

"""An evaluation or a search for settings, in words and as JSON."""

from typing import Any

from uncial.lab.evaluation import Evaluation, split_unit
from uncial.lab.tuning import Tuning
from uncial.reports.content import Spread, matrix
from uncial.reports.files import columns

WIDEST_MATRIX = 40


def evaluation_data(result: Evaluation) -> dict[str, Any]:
    """Return the `result` of an evaluation as data for JSON."""
    letters, counts = result.letters, matrix("", "", result.letters.labels, result.read)
    by_shape = result.by_shape == letters.labels
    data = {
        "accuracy": result.accuracy,
        "accuracy_by_shape": float(by_shape.mean()),
        "context": result.has_context,
        "letters": len(letters),
        "split": split_unit(letters),
        "folds": result.shares,
        "method": result.method.as_data(),
        "labels": counts.labels,
        "confusion": counts.counts.tolist(),
        "remark": letters.remark,
    }
    if letters.separated is not None and letters.separated.any():
        among = result.is_right[letters.separated]
        data["separated"] = {
            "share": len(among) / len(letters),
            "accuracy": float(among.mean()),
            "accuracy_by_shape": float(by_shape[letters.separated].mean()),
        }
    return data


def evaluation_text(result: Evaluation) -> str:
    """Write the `result` of an evaluation as text, with its confusion matrix if that is narrow
    enough."""
    data = evaluation_data(result)
    lines = [
        f"{data['accuracy']:.2%} of {data['letters']} letters right, split by {data['split']}"
        f" into {len(result.shares)} folds of {Spread.of(result.shares, 100)}%."
    ]
    if apart := data.get("separated"):
        lines.append(
            f"{apart['accuracy']:.2%} of the {apart['share']:.0%} that are well separated."
        )
    if result.has_context:
        shapes = " and ".join(f"{x['accuracy_by_shape']:.2%}" for x in (data, apart) if x)
        lines.append(f"That is with context. By shape alone: {shapes}.")
    lines += filter(None, (data["remark"], f"Method: {result.method}"))
    mistakes = [(n, *pair) for pair, n in result.confusion.items() if pair[0] != pair[1]]
    if worst := [f"{label} as {read} ({n})" for n, label, read in sorted(mistakes)[:-11:-1]]:
        lines.append(f"Commonest mistakes: {', '.join(worst)}")
    if len(data["labels"]) <= WIDEST_MATRIX:
        rows = zip(data["labels"], data["confusion"], strict=True)
        cells = [[label, *(count or "." for count in row)] for label, row in rows]
        lines += "", "Each letter (row) was read as:", columns([["", *data["labels"]], *cells])
    return "\n".join(lines)


def tuning_data(found: Tuning) -> dict[str, Any]:
    """Return what a search for settings `found`, as data for JSON."""
    return {
        "accuracy": found.accuracy,
        "letters": found.tested,
        "method": found.method.as_data(),
        "trials": [{"method": x.as_data(), "accuracy": share} for x, share in found.trials.items()],
    }


def tuning_text(found: Tuning) -> str:
    """Write what a search for settings `found` as text, best first."""
    ranked = sorted(found.trials.items(), key=lambda trial: -trial[1])
    return (
        f"Best: {found.method}\n{found.accuracy:.2%} of {found.tested} letters right, which were"
        " set aside before the search.\n\nTried, and cross-validated on the others:\n"
        + columns([(f"{share:.1%}", method) for method, share in ranked])
    )

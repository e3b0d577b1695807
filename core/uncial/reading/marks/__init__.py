"""Reading the scribe's marks and signs, each with its chance.

The entry point is `finding.with_marks`. It adds the networks' log odds from the `ink` to those from
the words, for `strokes` and `overlines` above the letters, for `spacing`, and for the `signs`
between them.
"""

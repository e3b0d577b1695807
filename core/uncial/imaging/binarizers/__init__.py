"""The methods that tell ink from background, which `imaging.binarize` chooses among.

`automatic.ink_odds` runs a network, `classical` has the published thresholds, `colour.of_colour`
picks one ink, and `graph.by_segments` keeps whole segments. `brush.apply_strokes` mends the result
of any of them. Most work on a `relief.Relief`, one of the page's `tiles` at a time.
"""

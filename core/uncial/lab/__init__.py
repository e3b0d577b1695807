"""Look into a model, and compare methods on a set of letters.

`letter_sets.load_letters` opens a set. `evaluation.evaluate` cross-validates one method on it,
`tuning.find_best` searches for the best, and `run.study_of` repeats a paper's study. For the
window, `eigen` rebuilds letters from eigen-images, `specimens` sets letters side by side, and
`classic` reads a page as Kajenski did.
"""

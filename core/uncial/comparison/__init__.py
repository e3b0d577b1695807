"""Compare two transcriptions of one manuscript, and merge them.

`run.compare` lists the differences between two projects or files, and `run.merge` brings one into a
project. `merging.Merger` does that in steps, for the window. `storage.unsettled_on` lists what
still differs on a page, and `storage.settle` records the scholar's choice. `pages` matches the
pages of two versions, and `pairing` their letters.
"""

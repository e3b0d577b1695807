"""Tell scribes apart by where the strokes of their letters lie.

`run.sample_collection` and `run.sample_project` measure each page's letters.
`comparison.compare_hands` groups the pages, finds changes of hand, and attributes pages to named
hands; `report` writes the result. `portraits.contrasts` shows which letters separate two hands
best. `plate` makes a palaeographer's plate of specimens.
"""

"""Finding and naming the letters on a page's lines, with a model.

`first_reading.read_new_page` takes a photograph to a read page, and `reader.PageReader` reads it
again after an edit. `model.Model` is what they read with; `model_file` loads and saves it.

A line passes through `line_image.score` (the SVM's scores at every stop), `lattice` (the candidate
letters), `decode` (the best path, with the n-gram of `language`), `evidence` and `confidence` (the
chance of error), `glyphs` (boxes and gaps) and `marks`. `words.divided` proposes word breaks, and
`remarks.remarks_on` words any warning about the page.
"""

"""Find words, verses and shapes in pages that have been read.

`index.catalogue_of` lists the pages, and `Catalogue.text` indexes them. `question.question_of`
turns what was typed into a search of that text, which tries each letter's alternatives too.
`shapes.example_in` and `shapes.find_shapes` search by the picture of some letters. Each gives a
list of `hits.Hit`, which `report` writes.
"""

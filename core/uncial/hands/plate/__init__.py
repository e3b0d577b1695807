"""Make a palaeographer's plate: specimens of each letter of a hand, and its measures.

`run.PlateMaker` makes a `content.Plate` from a hand's pages. `sheets.sheets_of` lays plates out,
`pdf.plates_pdf` prints them, and `report` writes their measures.
"""

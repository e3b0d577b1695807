"""Laying a given text on the ink, and finding where a page stands in a long text.

`placing.place_texts` and `placing.place_lines` join an imported transcription to its image, by way
of `laying.lay_text`. `paste.retype` does it for one typed line. `transcribed.align_pages` makes
labelled lines for training, even with no model.

`locate.Index` finds running text in an edition, `finding.PageFinder` a photograph among the pages
of a transcription, and `identifying.Identifier` the broken lines of a fragment.
"""

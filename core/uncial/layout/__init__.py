"""From a photograph to its columns and lines, and from a line to a straightened strip of ink.

`detection.best_detection` runs the line network at the scale and slope that suit the image.
`page.lay_out` makes a `Page` of empty lines from that, by way of `ridges`, `columns`, `lines` and
`regions`. `page.sheet_of` gives a page's ink at 40 pixels to the pitch, and `strips.Strip.along`
cuts one line from it. `later_ink.ink_maps` tells the correctors' ink from the scribe's.
"""

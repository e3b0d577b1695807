"""From an image file to pixels, and from pixels to ink.

`loader.sources_in` lists a file's pages, and `loader.load_for_reading` and `load_colour` decode
one. `orientation.upright` turns it. `ink.ink_map` gives the grey ink that reading works on, and
`surface.backing_of` finds what lies behind a broken leaf. `binarize.Binarizer` makes the black and
white picture, by the methods in `binarizers`.
"""

import cv2

# On images of this size OpenCV's threads cost more than they gain, and they do not survive a fork.
cv2.setNumThreads(1)

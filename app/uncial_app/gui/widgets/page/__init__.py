"""The page itself: the picture, its boxes, and the mouse on them."""

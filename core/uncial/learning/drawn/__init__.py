"""Synthetic lines by made-up scribes. They teach the shipped networks, and remind a tuned one of
all the letters.

`hand.DrawnHand` is one scribe, whose `write` gives a labelled line from the strokes in
`allographs`. `wear.aged` makes that look like a photograph of an old page.
"""

"""Recognise letters that are drawn with a pen or a mouse.

`stroke_files.files.gather_drawings` opens files of `drawing.Drawing`s. `recogniser.train_pen`
trains one of the methods on them, and `recogniser.candidates` ranks the labels of new drawings.
`evaluation.evaluate_pen` measures a method on writers that it never saw. `personal.PersonalPen`
serves the sketch pad.
"""

"""Tell handwriting from print and from pictures.

`finding.find_zones` is the entry point. It levels the page (`scan`), cuts it into pieces of line
(`ridges`, `pieces`), judges each piece (`model`, `judging`), and joins them into lines.
`teaching.taught` corrects the model by the user's marks.
"""

"""Read and write files of pen strokes: InkML, UNIPEN and arrays.

`files.read_drawings` opens one file of any kind, and `files.gather_drawings` many.
`inkml.inkml_bytes` writes drawings. A format's reader raises ValueError with a cause that can be
shown to the user.
"""

"""Write pages as other tools' files.

`registry.EXPORT_FORMATS` names each format's writer. A writer takes `leaves`, the pages as
`export_page.ExportPage`s, and a `style.Style`, which says how letters are spelled. It returns the
bytes of one file. `losses` tells what a format has no place for.
"""

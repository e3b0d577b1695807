"""Read printed editions in the formats in which they are distributed, verse by verse.

`sources.read_editions` opens files, folders and zips. `registry.parse_edition` tells the format of
one text from its contents, and returns its verses.
"""

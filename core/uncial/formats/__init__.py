"""Other tools' files: transcriptions in and out, and editions in.

`readers.registry.read_drafts` opens a transcription, and `readers.build.build` makes a page of each
draft. `writers.registry.EXPORT_FORMATS` lists the exports, which `workflows.exporting` runs.
`editions.sources.read_editions` opens an edition. The modules at this level are shared: `markup`
for XML, `table` for CSV, `archive` for zips, and `text.page_text` for plain text.
"""

"""Whole jobs, from the paths that a user gives to results. The command line, the window and the
public API all call these.

`inputs.expand` and `listing.list_pages` turn paths into pages. `reading.read_tasks` reads images,
and `collection.PageCollection` gives the tools their pages, already read. To train, call
`training_set.gather` and then `training.fit`; `manuscript.learn_pages` needs no labels. To import,
call `import_set.collect`, `importing.Importer` and `imported_page.store` in turn.
`exporting.ExportOptions` writes any export, and `pasting.paste` lays a text on a page.
"""

"""The project: an SQLite file of pages, their readings and the history of edits.

`store.Project` opens one. An edit is a function from page to page, in `edits` for letters and
`line_edits` for lines; `Project.edit` saves its result as a step that can be undone. `merging`
keeps checked work when a page is replaced. `settings.Choices` has the project's settings, and
`training.project_model` its model. `working_copy`, `soundness` and `backups` keep the file safe.
"""

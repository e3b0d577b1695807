"""Find what later hands added to a page, struck out or wrote over, and record the scholar's
decisions on it.

`findings.findings_on` finds their ink on a photograph. `proposing.propose` reads it and works out
what it does to the text, giving an `alteration.Alteration` for each change. `run.correct_pages`
does both for many pages, and `report.rendered` writes the list. `deciding.outcome` turns the
scholar's decisions into edits, and `storage.decisions` reads them back from a project.
"""

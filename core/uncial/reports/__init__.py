"""Tables, plots and pictures that all the tools share.

`places.Place` says where a finding stands in a manuscript, and `places.excerpt` cuts its picture.
`content.Report` holds tables and plots as data. `files.report_text` prints one, and
`files.report_files` writes it as CSV, PNG, SVG and HTML.
"""

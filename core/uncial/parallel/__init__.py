"""Running one job over many pages, and remembering results between runs.

`workers.Workers.map` runs the job in local processes or on a Dask `cluster`, and gives each page's
result or its failure. `cache.opened_cache` keeps results that are slow to work out, and
`opened_ledger` tells a rerun which pages it can skip.
"""

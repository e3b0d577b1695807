"""Count a scribe's habits: itacisms, nomina sacra, omissions, corrections and singular readings.

`counter.HabitCounter` finds each instance on a page, with its place, and `run.examine_pages` does
so for many pages. `tally.Tally` adds them up by kind, and by page, book or scribe. `run.rendered`
writes the result. This folder builds on collation, corrections and hands.
"""

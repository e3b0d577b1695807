"""Set a manuscript beside other witnesses: who shares each reading, and the critical apparatus.

`witnesses.Examiner` aligns each witness with the edition. `apparatus.apparatus_of` compares them
with the manuscript's collation, and `rendering.rendered_apparatus` writes the result.
"""

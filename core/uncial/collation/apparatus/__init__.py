"""A manuscript beside other witnesses: who shares each reading, and the critical apparatus."""

"""Many pages side by side, and the record of work that is finished."""

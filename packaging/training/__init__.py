"""What builds the shipped models. None of it is in the wheel."""

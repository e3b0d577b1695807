"""What views, docks and dialogs share."""

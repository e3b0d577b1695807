"""What later hands added to a page, struck out or wrote over."""

"""The project file, its edits and their undoing."""

"""Other tools' files, each read into drafts of pages."""

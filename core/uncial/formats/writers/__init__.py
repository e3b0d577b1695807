"""Pages as other tools' files."""

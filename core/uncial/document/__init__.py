"""Pages, lines, glyphs and alphabets: plain typed data."""

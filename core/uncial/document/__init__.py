"""Pages, lines, glyphs and alphabets as immutable data, and the text that they spell.

Nothing here looks at an image. Coordinates are pixels of the upright page, and most sizes are in
pitches, the distance between lines. The entry points are:

- `page`: `Page`, `Line` and `Glyph`; and `alphabet.load_alphabet`.
- `text.written`, from glyphs to Leiden text; `text.spell`, from text to labels.
- `leiden.typed_text` and `typed.glyphs_of`, from a transcription to glyphs, losing nothing.
- `corrections.records_on` and `corrected.as_left_by`, for the correctors' work.
- `geometry`, for boxes and paths; `unread` and `review`, for what is left to check.
"""

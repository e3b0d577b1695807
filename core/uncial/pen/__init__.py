"""Letters drawn with a pen or a mouse."""

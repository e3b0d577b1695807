"""Where a manuscript differs from an edition."""

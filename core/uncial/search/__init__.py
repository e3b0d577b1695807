"""Finding words among the recogniser's alternatives, and shapes like a given one."""

"""Pure maths, a file per method."""

"""Working time and random draws, with no I/O."""

"""What the text of one cell means: a name, a count, a tick, a date, a time or "Total"."""

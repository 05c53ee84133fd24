"""Sums of about 500 observations each. None is stored: a reader counts them from the rows."""

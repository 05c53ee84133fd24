"""Breakdowns from the sums that are kept with every tap, so with no scan."""

"""Breakdowns that the running totals can give at once, with no columns and no worker."""

"""Snapread: activity sampling with exact limits."""

from app.compat import finder

finder.install()

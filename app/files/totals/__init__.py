"""Tells the observations of a sheet from its totals and from the notes under it."""

from app.files.totals.sorting import roles_of

__all__ = ["roles_of"]

"""Columns that answer questions."""

"""Reads a plain list of observations by column, asking the readers of rows about each cell once."""

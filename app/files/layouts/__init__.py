"""The ways in which a sheet is laid out. Each has a module that recognises and reads it."""

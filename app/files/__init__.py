"""Reading and writing tables, with no database."""

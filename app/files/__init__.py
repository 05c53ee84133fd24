"""Reading and writing tables, with no database.

A file is read one way: `cells` and `tables` give values and rows, `candidates` says which columns
could hold what, one of the `layouts` reads them, and `checks` judges the result.
"""

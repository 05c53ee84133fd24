"""One module for each kind of section. `kinds.py` lists them."""

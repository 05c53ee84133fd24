"""The cache of studies' observations as NumPy columns. Only `anonymity.sample` reads it."""

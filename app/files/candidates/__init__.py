"""Which columns could hold what, before a layout is chosen."""

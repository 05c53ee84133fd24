"""A count study: who was where, and when."""

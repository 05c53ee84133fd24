"""JSON routes and their schemas."""

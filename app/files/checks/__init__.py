"""Refusals and warnings that apply to a file in any layout."""

"""The results of crew runs."""

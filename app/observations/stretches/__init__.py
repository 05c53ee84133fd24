"""Stored sums of about 500 observations each, from which any page follows without a scan.

They are a cache. A change deletes those that it touches, in its own transaction, and a reader
counts what is missing from the rows.
"""

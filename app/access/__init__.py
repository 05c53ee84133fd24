"""Accounts, links, tokens, and who may do what."""

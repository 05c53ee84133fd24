"""Snapread: activity sampling with exact limits."""

"""Measurements against real servers on loopback, with simulated data."""

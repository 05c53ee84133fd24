"""Sums over rounds, from which the limits follow."""

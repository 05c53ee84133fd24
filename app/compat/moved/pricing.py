"""Pricing, before shifts were weighted by their hours."""

NAMES = {"app.results.breakdown": {"priced": "app.compat.pricing"}}

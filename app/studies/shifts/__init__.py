"""Who works when, and how that changed."""

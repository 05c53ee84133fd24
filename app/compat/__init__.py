"""Released names that the project no longer uses. Only `app/__init__.py` imports this folder."""

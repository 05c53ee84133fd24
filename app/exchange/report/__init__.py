"""The report: `composition` says what is in it, and `building` makes the `model` that is shown."""

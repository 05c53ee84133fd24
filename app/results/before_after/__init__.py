"""A study beside its follow-up."""

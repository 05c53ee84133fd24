"""People answering for their own moments."""

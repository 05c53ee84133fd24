"""What a change to a running study would do to its figures."""

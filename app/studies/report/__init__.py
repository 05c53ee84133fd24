"""What a manager has put into a study's report."""

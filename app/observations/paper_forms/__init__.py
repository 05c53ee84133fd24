"""What paper forms need for questions, and for counting people."""

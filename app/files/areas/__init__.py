"""Files that count the people in areas."""

"""Files of self-reports: a row for each answer, with when it was asked and answered."""

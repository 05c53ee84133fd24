"""The pages of people who answer for themselves. A link is all that they need."""

"""What is noted with an observation besides its activity."""

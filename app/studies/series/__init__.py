"""Studies that repeat one another, by site and over time."""

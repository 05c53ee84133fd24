"""What the studies of a series say together."""

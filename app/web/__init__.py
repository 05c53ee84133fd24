"""HTML routes, a file per screen."""

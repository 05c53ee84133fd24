"""Charts with axes: a `figure` describes one, `layout` makes it `shapes`, `svg` or `png` a file."""

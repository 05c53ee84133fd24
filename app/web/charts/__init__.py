"""Charts with axes. They are drawn in a worker process, which alone imports matplotlib."""

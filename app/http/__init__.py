"""What the pages and the API share: services, limits, downloads and worker processes."""

"""The report as slides. python-pptx is slow to import, so import `deck` only when it is used."""

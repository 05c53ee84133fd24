"""Mail for self-report studies: a queue in the database, and a sender in each server."""

"""What people do: set up, schedule, record, correct, import, get results."""

"""Engine, transactions, tables and backup."""

# Imported here so that `tables.metadata` always holds every table.
from app.store import observation_tables as observation_tables

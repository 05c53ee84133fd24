"""Engine, transactions, tables and backup."""

"""The fast path for a plain list: reads by column, and parses each distinct cell only once."""

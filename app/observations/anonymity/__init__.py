"""The gate for what may be stored: every new or changed row passes through here."""

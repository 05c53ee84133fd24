"""The results that only a self-report study has."""

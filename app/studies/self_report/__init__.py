"""The set-up of a study in which people answer for themselves."""

"""What may be shown. Screens, the API and exports reach observations only through here."""

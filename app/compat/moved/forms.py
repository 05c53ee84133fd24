"""A name that moved when managers' forms got limits of their own."""

NAMES = {"app.web.cookies": {"MAX_FIELDS": "app.web.form_limits"}}

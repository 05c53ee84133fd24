"""What the records in `app.kinds` have replaced."""

NAMES = {"app.studies.model": {"Kind": "app.kinds:KindName"}}

MEMBERS = {
    f"app.studies.model:Study.{name}": f"app.compat.kinds:{name}"
    for name in ("counts_heads", "self_reported")
}

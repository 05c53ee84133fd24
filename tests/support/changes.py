"""A running study whose set-up is changed, and the past figures that must not move."""

from datetime import date, datetime, timedelta

from app import clock
from app.results.hours.person_hours import from_totals
from app.studies.storage import load
from tests.support.forms import Forms

MONDAY = date(2026, 3, 2)


def shift(start, end, weekdays=(1, 2, 3, 4, 5)):
    return {"weekdays": list(weekdays), "start": start, "end": end}


def put_schedule(study, first_day, shifts, **more):
    plan = {
        "method": "stratified",
        "first_day": str(first_day),
        "last_day": str(MONDAY + timedelta(40)),
        "rounds_per_shift": 2,
        "seed": 1,
        "shifts": shifts,
    }
    response = study.http.put(f"{study.api}/schedule", json=plan | more)
    assert response.status_code == 200, response.text
    return [(r["id"], datetime.fromisoformat(r["due_at"])) for r in response.json()["rounds"]]


def observe(study, rounds, waits):
    """Every subject, in each of these rounds that has come due."""
    study.send(
        [
            study.tap("Waiting" if waits(at, subject) else "Working", subject, at, round_id=key)
            for key, at in rounds
            if at <= clock.now()
            for subject in study.subjects
        ]
    )


def figures(site, study):
    summary = study.summary()
    with site.database.read() as connection:
        worked = from_totals(load(connection, study.id))
    found = {
        "n": summary["n"],
        "hours": worked and worked.hours,
        "shares": {
            one["id"]: (one["count"], one["lower"], one["typical"] and one["typical"]["share"])
            for one in summary["activities"]
            if one["count"]
        },
        "times": sorted(one["observed_at"] for one in study.rows()),
    }
    for by in ("shift", "day", "hour"):
        response = study.http.get(f"{study.api}/breakdown", params={"by": by})
        assert response.status_code == 200, response.text
        found[by] = _unnamed(response.json())
    return found


def _unnamed(value):
    """Without what renaming, reordering or adding an activity would change."""
    if isinstance(value, list):
        seen = (one for one in value if not isinstance(one, dict) or one.get("count") != 0)
        return sorted(map(_unnamed, seen), key=repr)
    if isinstance(value, dict):
        named = "count" in value
        return {key: _unnamed(own) for key, own in value.items() if not (named and key == "name")}
    return value


def form_of(manager, page, action=None):
    forms = Forms(manager.get(page).text).forms
    return next(own for method, to, own in forms if (method, to) == ("post", action or page))


def schedule_form(manager, study):
    """Its shifts are worked from Monday to Friday."""
    form = form_of(manager, f"{study.url}/schedule")
    return form | {name: list("12345") for name in form if name.endswith(".weekdays")}


def settings_form(manager, study):
    return form_of(manager, f"{study.url}/settings")

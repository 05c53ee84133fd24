"""Ask before a change moves figures of the past, say by how much, and log it."""

from collections.abc import Callable
from typing import Any

from sqlalchemy import Connection

from app import words
from app.errors import AskFirst
from app.language import _
from app.observations import counting
from app.results.estimates import figures_of
from app.results.hours.person_hours import from_totals
from app.results.hours.shift_hours import shift_hours
from app.studies import descriptions, events
from app.studies.model import Study
from app.studies.storage import load

Edit = Callable[[Connection, Study], None]
# By what is measured, and the activity's id or the shift where there is one for each.
_Snapshot = dict[tuple[str, object], dict[str, Any]]

FIELD = "move_figures"
_MOST_NAMED = 6
_RANKS = {"share": 1, "typical": 1, "shift": 2, "hour": 3}


def asking_first(edit: Edit, who: str, *, confirmed: bool) -> Edit:
    """`edit`, which is rolled back with `AskFirst` if it moves a figure and is not `confirmed`."""

    def guarded(connection: Connection, study: Study) -> None:
        before = _snapshot(study)
        edit(connection, study)
        counting.catch_up(connection, study)
        moves = _moves(before, _snapshot(load(connection, study.id)))
        if moves and not confirmed:
            lines = [_("This changes figures of the past."), *map(descriptions.moved_figure, moves)]
            raise AskFirst("\n".join(lines), FIELD, {"yes": _("Change them, and log it")})
        if moves:
            events.record(connection, study.id, who, "moved_figures", moves=moves)

    return guarded


def _snapshot(study: Study) -> _Snapshot:
    totals = study.totals
    if not totals.n:
        return {}
    worked = from_totals(study)
    hours, working = worked.hours if worked else None, sum(shift_hours(study).values())
    found: _Snapshot = {
        ("n", None): {"value": totals.n},
        ("left_out", None): {"value": totals.week.outside + totals.week.unplaced},
        ("hours", None): {"value": words.nearest(hours, 1) if hours else None},
    }
    found["working_hours", None] = {"value": words.nearest(working, 1) or None}
    found["days", None] = {"value": totals.week.days}
    for hour, count in (+totals.hours).items():
        found["hour", hour] = {"value": count, "name": f"{hour:02}:00"}
    for row in figures_of(study).rows:
        for what, estimate in (("share", row.plain), ("typical", row.typical)):
            if row.count and estimate:
                value = words.nearest(estimate.share, 3)
                found[what, row.activity.id] = {"value": value, "name": row.activity.name}
    for shift, sums in totals.week.shifts.items():
        if shift and sums.n:
            found["shift", shift] = {"value": sums.n, "name": shift}
    return found


def _moves(before: _Snapshot, after: _Snapshot) -> list[dict[str, Any]]:
    """The totals first, and then the largest changes of a share."""
    moves = []
    for key in {**before, **after}:
        missing = 0 if key[0] in ("shift", "hour") else None
        old, new = (side.get(key, {}).get("value", missing) for side in (before, after))
        if old != new:
            name = (after.get(key) or before[key]).get("name", "")
            moves.append({"what": key[0], "name": name, "old": old, "new": new})

    def rank(move: dict[str, Any]) -> tuple[int, float]:
        kind = _RANKS.get(move["what"], 0)
        return kind, -abs((move["new"] or 0) - (move["old"] or 0)) * bool(kind)

    return sorted(moves, key=rank)[:_MOST_NAMED]

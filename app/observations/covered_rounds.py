"""The scheduled rounds that a sheet of paper totals stands for."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime

from sqlalchemy import Connection, insert

from app import clock, words
from app.errors import AskFirst, Invalid
from app.language import _, ngettext
from app.observations import paper_times, rounds
from app.observations.rounds import Round
from app.store.tables import covered_rounds
from app.studies.model import Study


def can_be_covered(one: Round) -> bool:
    return one.due_at <= clock.now() and one.state != "cancelled" and one.seen < one.expected


def checked(
    connection: Connection, study: Study, round_ids: Collection[str], n: int, *, again: bool
) -> list[Round]:
    named = rounds.named(connection, study, round_ids)
    gone = any(one.due_at > clock.now() or one.state == "cancelled" for one in named)
    if gone or len(named) < len(set(round_ids)):
        raise Invalid(_("A ticked round is not among the rounds that came due. Reload the page."))
    if n < len(named):
        raise Invalid(
            ngettext(
                "The totals hold %(count)s observation, too few for %(rounds)s rounds. "
                "Tick only the rounds that were observed.",
                "The totals hold %(count)s observations, too few for %(rounds)s rounds. "
                "Tick only the rounds that were observed.",
                n,
                rounds=words.number(len(named)),
            )
        )
    if not again and (full := [one for one in named if not can_be_covered(one)]):
        raise AskFirst(
            _(
                "The round of %(time)s is already done. These totals would count it again.",
                time=paper_times.written(full[0].due_at.astimezone(study.zone)),
            ),
            "again",
            {"on": _("Count it again")},
        )
    return named


def placed(
    study: Study, named: Sequence[Round], day: date | None
) -> tuple[date | None, datetime | None]:
    """The working day that the rounds share, and a moment of the shift that they share."""
    local = [one.due_at.astimezone(study.zone) for one in named]
    slots = {study.working_days.at(at) for at in local}
    days = {slot.day for slot in slots}
    if day and named and str(day) not in days and day not in {at.date() for at in local}:
        raise Invalid(
            _("No ticked round is on that day. Change the day, or leave it blank."), "day"
        )
    if len(days) != 1 or (shared := days.pop()) is None:
        return day, None
    return date.fromisoformat(shared), named[0].due_at if len(slots) == 1 else None


def cover(
    connection: Connection,
    study: Study,
    named: Sequence[Round],
    n: int,
    import_id: int,
    lines: Mapping[datetime | None, int],
) -> None:
    """Each round gets one look, and then the earliest are filled first.

    `lines` are each round's lines on the sheet, since a round can run over onto the next one.
    """
    lacking = [max(1, one.expected - one.seen) for one in named]
    printed = [min(k, lines.get(one.due_at, k)) for one, k in zip(named, lacking, strict=True)]
    spare, rows = n - len(named), []
    for one, room in zip(named, printed if sum(printed) >= n else lacking, strict=True):
        more = min(spare, room - 1)
        spare -= more
        rows.append({"round_id": one.id, "looks": 1 + more})
    if rows:
        owner = {"study_id": study.id, "import_id": import_id}
        connection.execute(insert(covered_rounds), [row | owner for row in rows])

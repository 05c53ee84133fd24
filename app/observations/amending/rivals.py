"""Only one look at a subject counts in a round, so a correction can put another one out."""

from collections.abc import Mapping
from datetime import timedelta
from types import SimpleNamespace
from typing import Any, Literal, NamedTuple

from sqlalchemy import Connection, select

from app.errors import AskFirst
from app.language import _, ngettext
from app.observations.anonymity.changes import stores_whose_look
from app.observations.counting import counted
from app.observations.counting.second_looks import contested, first_looks
from app.observations.rows import look_of
from app.store.database import AnyRow
from app.store.observation_tables import SHOWN, observations
from app.studies.model import Status, Study

FIELD = "other_look"
# "ask" raises `AskFirst`. With "keep" both stay, and the earlier one counts.
Choice = Literal["ask", "swap", "replace", "keep"]

_ELIGIBLE = (Status.COUNTED, Status.SECOND_LOOK)


class Rival(NamedTuple):
    """Another look, and the correction that takes it out of the way."""

    row: AnyRow
    values: dict[str, Any]
    kind: str


def to_correct(
    connection: Connection, study: Study, row: AnyRow, values: Mapping[str, Any], choice: Choice
) -> list[Rival]:
    """What must change along with `row`, so that it counts where `values` put it."""
    place = {"subject_id", "status", "observed_at" if study.has.runs else "round_id"}
    if choice == "keep" or place.isdisjoint(values):
        return []
    new = {**row._asdict(), **values}
    if "subject_id" in values and not study.has.runs:
        new["look"] = look_of(row.source, new["round_id"], new["subject_id"])
    others = _in_its_place(connection, study, new) if new["status"] in _ELIGIBLE else []
    if not others:
        return []
    can_swap = (
        not study.has.areas
        and row.subject_id is not None
        and place & values.keys() == {"subject_id"}
        and not _in_its_place(connection, study, row._asdict())
    )
    if choice == "swap" and can_swap:
        return [Rival(one, {"subject_id": row.subject_id}, "change") for one in others]
    if choice == "replace":
        return [Rival(one, {"status": Status.VOIDED}, "void") for one in others]
    raise _question(study, row, others, can_swap)


def _in_its_place(connection: Connection, study: Study, own: Mapping[str, Any]) -> list[AnyRow]:
    row: Any = SimpleNamespace(**own, weight=1)
    if study.has.runs:
        return _at_its_beat(connection, study, row)
    place = contested(study, row)
    if place is None or not stores_whose_look(study):
        return []
    o = observations.c
    found = connection.execute(
        select(observations, o["count"].label("weight"))
        .where(o.round_id == row.round_id, o.study_id == study.id, o.seq != row.seq, SHOWN)
        .order_by(o.status, o.seq)
    )
    return [
        one
        for one in found
        if one.status in _ELIGIBLE
        and contested(study, one) == place
        and len(first_looks(study, [one, row], [])) == 1
    ]


def _at_its_beat(connection: Connection, study: Study, row: AnyRow) -> list[AnyRow]:
    """A run has many looks at a member, but only one in the second that a form shows."""
    if row.observed_at is None or row.subject_id is None:
        return []
    o, second = observations.c, row.observed_at.replace(microsecond=0)
    then = o.observed_at >= second, o.observed_at < second + timedelta(seconds=1)
    same = o.round_id == row.round_id, o.subject_id == row.subject_id, o.seq != row.seq
    return list(connection.execute(select(observations).where(counted(study), *same, *then)))


def _question(study: Study, row: AnyRow, others: list[AnyRow], can_swap: bool) -> AskFirst:
    name = study.subject_names.get(others[0].subject_id)
    activity = study.activity_names[others[0].activity_id]
    choices = {"replace": _("Replace it")}
    if study.has.areas:
        said = ngettext(
            "Someone else counted %(count)s person there in that round. Only one count of an "
            "area is used. Replacing voids theirs.",
            "Someone else counted %(count)s people there in that round. Only one count of an "
            "area is used. Replacing voids theirs.",
            len(others),
        )
        return AskFirst(said, FIELD, choices | {"keep": _("Keep both, and count the earlier")})
    if study.has.runs:
        clash = _(
            "“%(name)s” already has an observation at that time: “%(activity)s”. Replacing voids "
            "that one.",
            name=name,
            activity=activity,
        )
        lines, choices["keep"] = [clash], _("Count both")
    else:
        clash = (
            _(
                "“%(name)s” already has an observation in that round: “%(activity)s”.",
                name=name,
                activity=activity,
            )
            if name
            else _("That round already has an observation: “%(activity)s”.", activity=activity)
        )
        lines = [clash, _("Only one can count. Replacing voids the other one.")]
    if can_swap:
        lines.append(
            _("Swapping gives it to “%(name)s”.", name=study.subject_names[row.subject_id])
        )
        choices = {"swap": _("Swap the two")} | choices
    return AskFirst(" ".join(lines), FIELD, choices)

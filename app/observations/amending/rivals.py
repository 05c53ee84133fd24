"""Only one look at a subject counts in a round, so a correction can put another one out."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any, Literal, NamedTuple

from sqlalchemy import Connection, select

from app.errors import AskFirst
from app.language import _, ngettext
from app.observations.anonymity.changes import stores_whose_look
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
    if choice == "keep" or not values.keys() & {"subject_id", "round_id", "status"}:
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
        and "round_id" not in values
        and "subject_id" in values
        and not _in_its_place(connection, study, row._asdict())
    )
    if choice == "swap" and can_swap:
        return [Rival(one, {"subject_id": row.subject_id}, "change") for one in others]
    if choice == "replace":
        return [Rival(one, {"status": Status.VOIDED}, "void") for one in others]
    raise _question(study, row, others, can_swap)


def _in_its_place(connection: Connection, study: Study, own: Mapping[str, Any]) -> list[AnyRow]:
    row: Any = SimpleNamespace(**own, weight=1)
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
    lines = [
        _(
            "“%(name)s” already has an observation in that round: “%(activity)s”.",
            name=name,
            activity=activity,
        )
        if name
        else _("That round already has an observation: “%(activity)s”.", activity=activity),
        _("Only one can count. Replacing voids the other one."),
    ]
    if can_swap:
        lines.append(
            _("Swapping gives it to “%(name)s”.", name=study.subject_names[row.subject_id])
        )
        choices = {"swap": _("Swap the two")} | choices
    return AskFirst(" ".join(lines), FIELD, choices)

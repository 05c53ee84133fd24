"""A study's activities.

One is never deleted, only retired: a tablet that is offline may hold taps that name it.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, Field
from sqlalchemy import Connection, update

from app import words
from app.errors import Invalid
from app.fields import Id, Name, OptionalName, Text
from app.files.limits import MAX_ACTIVITIES
from app.language import _
from app.store.tables import activities
from app.studies import colours, events
from app.studies.classes import CountsAs
from app.studies.colours import PALETTE as PALETTE
from app.studies.model import MIN_HALF_WIDTH, Activity, Study, TargetKind
from app.studies.named_lists import by_id, check_names, insert_rows
from app.studies.storage import outdate_totals, save

_blank_for_none = BeforeValidator(lambda value: "" if value is None else value)


class NewActivity(BaseModel):
    name: Name
    group: Annotated[OptionalName, _blank_for_none] = ""
    definition: Annotated[Text, _blank_for_none] = ""
    colour: Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")] | None = None
    rated: bool = False
    target_kind: TargetKind = "study"
    target: Annotated[float, Field(allow_inf_nan=False)] | None = None
    counts_as: CountsAs | None = None


class ActivityEdit(NewActivity):
    id: Id | None = None
    retired: bool = False


def add_activities(
    connection: Connection, study: Study, new: Sequence[NewActivity], import_id: int | None = None
) -> None:
    """Unless a file brings them along, they are marked as having missed the observations so far."""
    check_names("activities", [*study.activities, *new], MAX_ACTIVITIES)
    added_at_n = study.totals.n if import_id is None else 0
    automatic = colours.for_new(study.activities, [one.group for one in new])
    rows = [
        _activity_values(one) | {"colour": one.colour or colour, "added_at_n": added_at_n}
        for one, colour in zip(new, automatic, strict=True)
    ]
    insert_rows(connection, activities, study, rows, import_id)


def edit_activities(
    connection: Connection, study: Study, edits: Sequence[ActivityEdit], who: str
) -> None:
    """Rows with an id are changed, rows without are added, and any others stay as they are."""
    changed = by_id(edits, study.activity_names)
    new = [edit for edit in edits if edit.id is None]
    result = [*(changed.get(old.id, old) for old in study.activities), *new]
    check_names("activities", result, MAX_ACTIVITIES)
    check_verdict([one for one in result if not one.retired])
    keys = study.group_keys, study.class_keys
    shown = colours.shaded(study).activities
    news = [("added_activity", {"name": one.name}) for one in new]
    for place, old in enumerate(study.activities):
        if edit := changed.get(old.id):
            values = _activity_values(edit)
            colour = colours.after_edit(old.colour, shown[place].colour, edit.colour)
            values.update(colour=colour, retired=edit.retired)
            if "counts_as" not in edit.model_fields_set:
                values["counts_as"] = old.counts_as
            connection.execute(update(activities).where(activities.c.id == old.id).values(values))
            study.activities[place] = Activity(old.id, **values, added_at_n=old.added_at_n)
            news += _news(old, study.activities[place])
    add_activities(connection, study, new)
    if study.totals.n:
        for kind, facts in news:
            events.record(connection, study.id, who, kind, n=study.totals.n, **facts)
    save(connection, study)
    first_class = not study.class_keys and any(one.counts_as for one in new)
    if first_class or (study.group_keys, study.class_keys) != keys:
        outdate_totals(connection, study)


def set_classes(
    connection: Connection, study: Study, chosen: Mapping[int, CountsAs | None], who: str
) -> None:
    known = {one.id: vars(one) for one in study.activities}
    if not chosen.keys() <= known.keys():
        raise Invalid(_("A row of this form is not in the study. Reload the page."))
    edits = [ActivityEdit(**known[key] | {"counts_as": one}) for key, one in chosen.items()]
    edit_activities(connection, study, edits, who)


def check_verdict(active: Sequence[NewActivity | Activity]) -> None:
    if len(active) < 2:
        raise Invalid(_("A study needs at least two activities to choose from."), "activities")
    if all(one.target_kind == "none" for one in active):
        raise Invalid(_("Keep at least one activity in the verdict."), "target_kind")


def _activity_values(activity: NewActivity) -> dict[str, Any]:
    values = activity.model_dump(include=set(NewActivity.model_fields))
    if activity.target_kind in ("study", "none"):
        return values | {"target": None}
    relative = activity.target_kind == "relative"
    low, high = (0.01, 1.0) if relative else (MIN_HALF_WIDTH, 0.5)
    if activity.target is None or not low <= activity.target <= high:
        blanks = {
            "name": activity.name,
            "low": words.plain(low * 100),
            "high": words.plain(high * 100),
        }
        if relative:
            problem = _(
                "The target of “%(name)s” must be from %(low)s to %(high)s%% of its share.",
                **blanks,
            )
        else:
            problem = _(
                "The target of “%(name)s” must be from %(low)s to %(high)s points.", **blanks
            )
        raise Invalid(problem, "target")
    return values


def _news(old: Activity, new: Activity) -> Iterable[tuple[str, dict[str, str]]]:
    named = {"name": new.name}
    if old.name != new.name:
        yield "renamed_activity", named | {"old_name": old.name}
    if old.definition != new.definition:
        yield "redefined_activity", named
    if old.counts_as and old.counts_as != new.counts_as:
        yield "reclassed_activity", named
    if (old.target_kind, old.target) != (new.target_kind, new.target):
        yield "retargeted_activity", named
    if old.retired != new.retired:
        yield "retired_activity" if new.retired else "restored_activity", named

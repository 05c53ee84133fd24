"""Say what a merge or its undoing would change, and make it only once that is confirmed."""

from collections.abc import Iterator

from sqlalchemy import Connection

from app import words
from app.errors import AskFirst, Invalid
from app.language import _, ngettext
from app.observations import merging
from app.observations.merging import Which
from app.results.anonymity.visible import visible
from app.results.changes import impact
from app.studies import classes
from app.studies.model import Activity, Study, Subject
from app.studies.storage import load


def merge(
    connection: Connection,
    study: Study,
    which: Which,
    key: int,
    into: int,
    who: str,
    *,
    confirmed: bool,
) -> None:
    """Unless `confirmed`, it raises `AskFirst`, and the caller rolls back."""
    _require_named(study, which)
    goes, stays = merging.pair(study, which, key, into)
    lines = [_("“%(name)s” will count as “%(into)s”.", name=goes.name, into=stays.name)]
    if isinstance(goes, Activity) and isinstance(stays, Activity):
        notes = list(_about_activities(study, goes, stays))
    else:
        assert isinstance(goes, Subject) and isinstance(stays, Subject)
        notes = list(_about_subjects(connection, study, goes, stays))
    lines += _tried(
        connection,
        study,
        lambda connection, study: merging.merge(connection, study, which, key, into, who),
        [stays] if which == "subjects" else [],
        who,
        confirmed,
    )
    if not confirmed:
        lines += [*notes, _("The observations keep their original, so you can undo this.")]
        raise AskFirst("\n".join(lines), impact.FIELD, {"yes": _("Merge them, and log it")})


def undo(
    connection: Connection, study: Study, which: Which, key: int, who: str, *, confirmed: bool
) -> None:
    _require_named(study, which)
    one = merging.merged(study, which).get(key)
    moves = _tried(
        connection,
        study,
        lambda connection, study: merging.undo(connection, study, which, key, who),
        [merging.listed(study, which)[one.now]] if one and which == "subjects" else [],
        who,
        confirmed,
    )
    if one and not confirmed:
        lines = [_("“%(name)s” gets its own observations back.", name=one.name), *moves]
        raise AskFirst("\n".join(lines), impact.FIELD, {"yes": _("Undo it, and log it")})


def _require_named(study: Study, which: Which) -> None:
    if which == "subjects" and not visible(study).subjects:
        raise Invalid(
            _("An anonymous study does not know whose an observation is. Retire one instead.")
        )


def _tried(
    connection: Connection,
    study: Study,
    edit: impact.Edit,
    watched: list[Activity | Subject],
    who: str,
    confirmed: bool,
) -> list[str]:
    """Makes the edit, and returns a sentence for each figure that it moved without leave."""
    before = [merging.count_of(connection, study, one.id) for one in watched]
    lines = []
    try:
        impact.asking_first(edit, who, confirmed=confirmed)(connection, study)
    except AskFirst as question:
        lines = question.message.splitlines()[1:]
    after = load(connection, study.id)
    for one, old in zip(watched, before, strict=True):
        if (new := merging.count_of(connection, after, one.id)) != old:
            counts = {"old": words.number(old), "new": words.number(new)}
            said = _(
                "Observations of “%(name)s”: from %(old)s to %(new)s.", name=one.name, **counts
            )
            lines.insert(0, said)
    return lines or [_("No figure changes.")]


def _about_activities(study: Study, goes: Activity, stays: Activity) -> Iterator[str]:
    if goes.group != stays.group and study.totals.counts[goes.id]:
        yield _("They are not in the same group, so the groups' shares change too.")
    if goes.counts_as != stays.counts_as and study.totals.counts[goes.id]:
        yield _(
            "They are not in the same class. Both will count as “%(name)s”.",
            name=classes.name(stays.counts_as),
        )
    for question in study.active_questions:
        if question.applies_to(goes.id) != question.applies_to(stays.id):
            yield _(
                "“%(name)s” was asked for only one of them. The other's observations will "
                "count as unanswered.",
                name=question.name,
            )
    if study.staged_plan and study.activity_for(study.staged_plan["activity_id"]) in (
        goes.id,
        stays.id,
    ):
        yield _("The staged plan will be judged on the two together.")
    work = {study.activity_for(one) for one in (study.standard_time or {}).get("activity_ids", ())}
    if (goes.id in work) != (stays.id in work):
        yield _("The standard time will count both as work.")


def _about_subjects(
    connection: Connection, study: Study, goes: Subject, stays: Subject
) -> Iterator[str]:
    both = merging.overlap(connection, study, goes.id, stays.id)
    if study.has.areas:
        yield _("People who were counted in both areas in one round are added up.")
        if goes.capacity or stays.capacity:
            yield _("“%(name)s” keeps its own capacity. Check it afterwards.", name=stays.name)
    else:
        if twice := both.rounds - both.from_files:
            yield ngettext(
                "Both were seen in %(count)s round. A subject counts once a round, so the "
                "earlier look counts, and the other is kept as a second look.",
                "Both were seen in %(count)s rounds. A subject counts once a round, so the "
                "earlier look counts, and the other is kept as a second look.",
                twice,
            )
        if both.from_files:
            yield ngettext(
                "Both were seen in %(count)s round with rows from a file. Those all still count.",
                "Both were seen in %(count)s rounds with rows from a file. Those all still count.",
                both.from_files,
            )
    if goes.shifts != stays.shifts:
        yield _("From now on, only the shifts of “%(name)s” hold.", name=stays.name)
    if study.has.moments:
        yield _("“%(name)s” is asked no more, and their private link ends.", name=goes.name)
    if goes.answers and goes.answers != stays.answers:
        yield _(
            "The answers that Settings gives for “%(name)s” will hold for both.", name=stays.name
        )

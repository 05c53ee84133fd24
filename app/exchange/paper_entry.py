"""Save a typed sheet: ask before it repeats or moves anything, and say what it came to."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sqlalchemy import Connection

from app import words
from app.errors import AskFirst
from app.exchange import import_history
from app.language import _, ngettext
from app.observations import batches, paper, pilot
from app.observations.paper_forms import repeats
from app.observations.paper_forms.repeats import Earlier, Entry
from app.results.changes import impact
from app.studies.model import Status, Study

# It stores the sheet, and is given the entries that the sheet has just replaced.
Store = Callable[[Sequence[Earlier]], object]


class Answers(NamedTuple):
    """`earlier` is "add", or the ids that were offered for replacing."""

    earlier: str = ""
    confirmed: bool = False


def save(
    connection: Connection, study: Study, entry: Entry, store: Store, answers: Answers, who: str
) -> str:
    """Returns what happened, in words. `AskFirst` rolls the caller's transaction back."""
    replaced = [] if answers.earlier == "add" else repeats.of(connection, study, entry)
    offer = ",".join(str(one.id) for one in replaced)
    if replaced and answers.earlier != offer:
        raise _replace_or_add(study, entry, replaced, offer)
    said: list[str] = []
    warnings = [_("This study is completed.")] * (study.status == "completed")

    def edit(connection: Connection, study: Study) -> None:
        for one in replaced:
            import_history.undo_sheet(connection, study, one.id, who)
        before = study.totals.n
        store(replaced)
        import_id, statuses = paper.latest_entry(connection, study)
        repeats.mark(connection, import_id, entry.marks)
        if displaced := before + statuses[Status.COUNTED] - study.totals.n:
            warnings.append(_displaced(displaced))
        said.extend(_outcome(statuses[Status.COUNTED], statuses[Status.SECOND_LOOK], replaced))

    # Adding to a running study is its ordinary work, and is not logged as a change of the past.
    moving = warnings or answers.confirmed
    try:
        guarded = impact.asking_first(edit, who, confirmed=answers.confirmed) if moving else edit
        guarded(connection, study)
    except AskFirst as question:
        if question.field != impact.FIELD:
            raise
        warnings.append(question.message)
    if warnings and not answers.confirmed:
        raise AskFirst("\n".join(warnings), impact.FIELD, {"yes": _("Add the sheet anyway")})
    return " ".join(filter(None, [*said, pilot.notice_of_import(connection, study)]))


def _replace_or_add(study: Study, entry: Entry, earlier: Sequence[Earlier], offer: str) -> AskFirst:
    lines = [_("This sheet seems to have been typed in before.")]
    lines += [
        ngettext(
            "%(count)s observation from %(source)s, typed in on %(time)s.",
            "%(count)s observations from %(source)s, typed in on %(time)s.",
            one.n,
            source=batches.shown_name(one.name),
            time=words.moment(one.made_at, study.zone),
        )
        for one in earlier
    ]
    lines.append(
        ngettext(
            "Replacing removes that, with its corrections, and adds this %(count)s observation.",
            "Replacing removes that, with its corrections, and adds these %(count)s observations.",
            entry.tallies.total(),
        )
    )
    if entry.is_totals and not all(one.entry.is_totals for one in earlier):
        lines.append(_("Totals keep less than lines: they have no times and no subjects."))
    choices = {offer: _("Replace it"), "add": _("It is another sheet: keep both")}
    return AskFirst("\n".join(lines), "earlier", choices)


def _displaced(n: int) -> str:
    return ngettext(
        "This sheet takes the place of %(count)s observation that was made in the same round.",
        "This sheet takes the place of %(count)s observations that were made in the same rounds.",
        n,
    )


def _outcome(counted: int, second_looks: int, replaced: Sequence[Earlier]) -> list[str]:
    said = [_("The earlier entry was removed.")] * bool(replaced)
    if counted:
        said.append(
            ngettext("Added %(count)s observation.", "Added %(count)s observations.", counted)
        )
    else:
        said.append(_("No observation was added to the results."))
    if second_looks:
        said.append(
            ngettext(
                "%(count)s does not count, since the same was already observed in that round.",
                "%(count)s do not count, since the same were already observed in those rounds.",
                second_looks,
            )
        )
    return said

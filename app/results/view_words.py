"""A view of the results in words, for screens and pictures alike."""

from app import words
from app.language import _, pgettext
from app.results.breakdown import View
from app.results.questions import answers
from app.results.questions.tables import CrossTable
from app.studies import classes
from app.studies.model import Study
from app.studies.questions.model import Question


def cross_title(study: Study, table: CrossTable, only: str = "") -> str:
    """`only` is the one column that is shown."""
    only = only or (table.names[0] if len(table.names) == 1 else "")
    what = ": ".join(filter(None, (table.of.name if table.of else "", only))) or _("Shares")
    if isinstance(table.by, Question):
        return _("%(what)s by “%(question)s”", what=what, question=table.by.name)
    return {
        "subject": study.has.nouns.what_by_subject(what),
        "day": _("%(what)s by day", what=what),
        "hour": _("%(what)s by hour", what=what),
        "shift": _("%(what)s by shift", what=what),
        "observer": _("%(what)s by observer", what=what),
        "activity": _("%(what)s by activity", what=what),
    }[table.by]


def filters(study: Study, view: View) -> list[str]:
    """Each filter that is set, such as "Shift: 06:00–14:00"."""
    doing = [classes.name(one) for one in view.counts_as]
    doing += [study.activity_names.get(one, "") for one in view.activity_ids]
    named = [
        (_("Activity"), " / ".join(doing)),
        (study.has.nouns.subject(), view.subject and study.subject_names.get(view.subject)),
        (pgettext("one person", "Observer"), view.observer),
        (_("Shift"), view.shift),
        (_("Hour from"), view.hour is not None and f"{view.hour:02}:00"),
        (pgettext("first day", "From"), view.first_day and words.day(view.first_day)),
        (pgettext("last day", "To"), view.last_day and words.day(view.last_day)),
    ]
    chosen = answers.named(answers.wanted(study, view.choices, "choice"))
    named += [(question, " / ".join(names)) for question, names in chosen]
    return [f"{label}: {value}" for label, value in named if value]

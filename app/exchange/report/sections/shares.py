"""The whole study's shares: by activity, by group, and of each question's choices."""

from collections.abc import Iterator

from app.exchange.report import blocks
from app.exchange.report.model import Notes, Section, Sentences
from app.exchange.report.source import Kind, Options, Source
from app.language import _, ngettext
from app.results import categories
from app.results.estimates import Figures
from app.results.questions.tables import Answered
from app.results.runs import wording
from app.results.sentences import hours, rich
from app.studies.model import Study


def _section(kind: str, topic: str, heading: str, study: Study, figures: Figures) -> Section:
    rows = blocks.by_size(figures.rows)
    scope = wording.sureness(study) if study.has.runs else blocks.speaks_for(figures.basis)
    shown = blocks.shares_table(study, heading, rows), Notes([scope])
    return Section(kind, rich.plain(blocks.takes(rows[0])), shown, topic)


def _activities(source: Source, options: Options) -> Iterator[Section]:
    yield _section("shares", _("Share of time"), _("Activity"), source.study, source.figures)


def _groups(source: Source, options: Options) -> Iterator[Section]:
    if (groups := source.overview.groups) and not source.overview.groups_are_classes:
        yield _section("groups", _("Share of time, by group"), _("Group"), source.study, groups)


def _questions(source: Source, options: Options) -> Iterator[Section]:
    for one in source.whole.questions:
        yield of_question(source.study, one, source.whole.time.hours)


def of_question(study: Study, answered: Answered, weekly_hours: float | None) -> Section:
    asked, figures = answered.shares.question, answered.shares.figures
    name = blocks.retired(asked.name) if asked.retired else asked.name
    if not figures.n:
        none = _("No observation here has an answer to this question.")
        return Section("questions", name, [Sentences([none])])
    notes = [
        ngettext(
            "The shares are of the %(count)s observation with an answer.",
            "The shares are of the %(count)s observations with an answer.",
            figures.n,
        )
    ]
    if lacking := answered.shares.unanswered:
        notes.append(
            ngettext("%(count)s more is unanswered.", "%(count)s more are unanswered.", lacking)
        )
    if skipped := answered.shares.not_asked:
        notes.append(
            ngettext(
                "The question does not apply to %(count)s observation.",
                "The question does not apply to %(count)s observations.",
                skipped,
            )
        )
    notes.append(blocks.speaks_for(figures.basis))
    if asked.any_of:
        notes.append(several_choices())
    if weekly_hours and not answered.lines[0].hours:
        notes.append(hours.too_many_unanswered())
    elif weekly_hours and lacking:
        notes.append(hours.unanswered(lacking))
    first = blocks.by_size(figures.rows)[0]
    said = {"name": first.activity.name, "share": blocks.share(first).text}
    if sum(blocks.share(one).text == said["share"] for one in figures.rows) > 1:
        title = _("“%(name)s” is one of the most common answers, at %(share)s.", **said)
    else:
        title = _("The most common answer is “%(name)s”, at %(share)s.", **said)
    table = blocks.shares_table(study, _("Choice"), figures.rows)
    table = blocks.with_hours(table, answered.lines, study.currency)
    return Section("questions", title, [table, Notes(notes)], name)


def several_choices() -> str:
    return _(
        "An observation can have several of these choices, so the shares need not add up to 100%%."
    )


ACTIVITIES = Kind("shares", lambda *__: _("Share of time"), _activities)
GROUPS = Kind(
    "groups",
    lambda *__: _("Share of time, by group"),
    _groups,
    offered=lambda study: bool(categories.of_groups(study)),
)
QUESTIONS = Kind(
    "questions", lambda *__: _("Questions"), _questions, offered=lambda study: bool(study.questions)
)

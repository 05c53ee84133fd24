"""The checks, the method and the log of changes."""

from collections.abc import Iterator

from app.exchange.report.model import Block, Detail, Facts, Notes, Section, Sentences
from app.exchange.report.source import Kind, Options, Source, never
from app.language import _
from app.observations import corrections
from app.results import trust
from app.results.anonymity import correction_list
from app.results.anonymity.visible import visible
from app.results.sentences import checks, method, rich, study_facts
from app.results.sentences.self_report import withheld_facts
from app.studies import events
from app.studies.model import Study

_MOST_CORRECTIONS = 100
_SOURCES = (
    "(1934), Biometrika 26(4). Disney (2016), European Journal of Industrial Engineering 10(6)."
)


def _checks(source: Source, options: Options) -> Iterator[Section]:
    study, assessed = source.study, source.trust
    detail = Detail("checks", {"overview": source.overview, "trust": assessed})
    scope = checks.speaks_for(study, source.figures)
    said: tuple[Block, ...] = (
        Sentences([rich.joined(scope, *checks.confidence(study), source.overview.worth)]),
        Sentences(list(checks.in_brief(study, assessed)), listed=True),
        *(Notes([one.text], warning=True) for one in source.overview.advice),
    )
    yield Section("checks", _("Can it be trusted?"), [*said, detail])
    if visible(study).times:
        shown = {"trust": assessed, "charted": trust.worth_a_look(study, assessed)}
        title = _("Does the work differ from day to day?")
        yield Section("checks", title, [Detail("stability", shown)])


def _limits(source: Source, options: Options) -> Iterator[Section]:
    if source.figures.adjusted or source.figures.week.ready:
        detail = Detail("limits_by_method", {"figures": source.figures})
        yield Section("limits", _("The limits by each method"), [detail])


def _history(source: Source, options: Options) -> Iterator[Section]:
    if source.overview.summary.pages_closed:
        yield Section("history", _("The limits, page by page"), [Detail("limits_by_page", {})])


def _method(source: Source, options: Options) -> Iterator[Section]:
    study, figures = source.study, source.figures
    purpose = Sentences([line for line in study.purpose.splitlines() if line.strip()])
    yield Section("method", _("Method and schedule"), [purpose, Facts(study_facts.settings(study))])
    cited = [f"Clopper and Pearson {_SOURCES}"]
    if figures.adjusted or figures.week.ready:
        cited.append("Korn and Graubard (1998), Survey Methodology 24(2).")
    paragraph = method.paragraph(study, source.overview.summary.response, source.unscheduled)
    yield Section("method", _("To cite"), [Sentences([paragraph]), Notes(cited, language="en")])


def _defined(study: Study) -> list[tuple[str, str]]:
    return [(one.name, one.definition) for one in study.reported_activities if one.definition]


def _definitions(source: Source, options: Options) -> Iterator[Section]:
    yield Section("definitions", _("Definitions"), [Facts(_defined(source.study))])


def _log(source: Source, options: Options) -> Iterator[Section]:
    connection, study = source.connection, source.study
    history = correction_list.history(connection, study)
    by_managers = [one for one in history if one.kind != corrections.UNDO]
    shown = {
        "events": events.events_of(connection, study.id, **withheld_facts(study)),
        "corrections": by_managers[-_MOST_CORRECTIONS:],
        "corrected": len(by_managers),
        "undone": len(history) - len(by_managers),
    }
    yield Section("log", _("Corrections and changes"), [Detail("log", shown)])


CHECKS = Kind("checks", lambda *__: _("Can it be trusted?"), _checks, in_appendix=True)
LIMITS = Kind("limits", lambda *__: _("The limits by each method"), _limits, in_appendix=True)
HISTORY = Kind(
    "history", lambda *__: _("The limits, page by page"), _history, ticked=never, in_appendix=True
)
METHOD = Kind(
    "method",
    lambda *__: _("Method and schedule"),
    _method,
    in_appendix=True,
    needs_observations=False,
)
DEFINITIONS = Kind(
    "definitions",
    lambda *__: _("Definitions"),
    _definitions,
    offered=lambda study: bool(_defined(study)),
    in_appendix=True,
    needs_observations=False,
)
LOG = Kind(
    "log",
    lambda *__: _("Corrections and changes"),
    _log,
    in_appendix=True,
    needs_observations=False,
)

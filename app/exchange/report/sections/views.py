"""Breakdowns: the findings' pictures, the usual splits, and views added from Results."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from app import words
from app.errors import Conflict, Invalid
from app.exchange.report import blocks
from app.exchange.report.model import Block, Cell, Chart, Notes, Section, Sentences, Table
from app.exchange.report.sections import shares
from app.exchange.report.source import Kind, Options, Source, always, never
from app.fields import parse
from app.language import _, pgettext
from app.results import categories, parts, pictures, view_words
from app.results.anonymity.sample import Dimension, pools_small_parts
from app.results.breakdown import View, dimensions_of
from app.results.estimates import Figure
from app.results.finding_search import subjects_are
from app.results.from_totals import undivided
from app.results.pictures import Picture
from app.results.questions.tables import CrossTable, Row, Tables, tables
from app.results.sentences import findings, rich
from app.studies.model import Study
from app.studies.questions.model import Question

# Paper cannot scroll, so a wider table goes on below itself.
_MOST_COLUMNS = 5
_MOST_ROWS = 40
# One stray tap has a share of 0% or 100%, and must not make a title.
_FEWEST_FOR_RANGE = 20


def options_of(study: Study, view: View) -> Options:
    """To store. An activity or group is named by its ids, so that renaming it breaks nothing."""
    if view.what and not view.what.startswith("choice:"):
        view = view.model_copy(update={"what": categories.find(study, view.what).id_key})
    return {"level": view.level} | view.model_dump(mode="json", exclude_defaults=True)


def _tables(source: Source, view: View) -> Tables:
    return tables(source.sample, view, undivided(source.study, view))


def _findings(source: Source, options: Options) -> Iterator[Section]:
    """Those that share a picture share a section."""
    said: dict[tuple[str, str], list[str]] = {}
    for one in source.findings.told:
        by = f"{one.by.id}" if isinstance(one.by, Question) else one.by
        said.setdefault((by, one.of.key), []).append(findings.sentence(source.study, one))
    note = _(
        "Chance does not explain these differences. They speak for the days observed, and name "
        "no cause."
    )
    for (by, what), (first, *more) in said.items():
        view = parse(View, {"by_question" if by.isdecimal() else "by": by, "what": what})
        if cross := _tables(source, view).cross:
            chart = Chart(pictures.of_table(source.study, cross))
            yield Section("findings", first, [Sentences(more), chart, Notes([note])], _("Findings"))


def _added(source: Source, options: Options) -> Iterator[Section]:
    study, view = source.study, parse(View, options)
    found = _tables(source, view)
    if not found.time.figures.n:
        raise Conflict(_("No observations match these filters."))
    if found.cross:
        section = _divided(study, found.cross)
    elif found.focus:
        section = shares.of_question(study, found.questions[0], found.time.hours)
    else:
        section = _undivided(study, found)
    if named := view_words.filters(study, view):
        # The title alone would read as true of the whole study.
        title = _("Within the filters: %(message)s", message=section.title)
        topic = f"{section.topic} · {_('Filtered to:')} {'; '.join(named)}"
        section = replace(section, title=title, topic=topic)
    yield replace(section, kind="view")


def _undivided(study: Study, found: Tables) -> Section:
    rows, picture = (
        [line.figure for line in found.time.lines],
        pictures.largest_first(study, found.time),
    )
    assert picture is not None
    heading = _("Activity") if found.view.level == "activities" else _("Group")
    table = blocks.shares_table(study, heading, rows)
    table = blocks.with_hours(table, found.time.lines, study.currency)
    title = rich.plain(blocks.takes(rows[0]))
    if found.view.filtered:
        title = _(
            "“%(name)s” has the largest share, at %(share)s.",
            name=rows[0].activity.name,
            share=blocks.share(rows[0]).text,
        )
    note = Notes([blocks.speaks_for(found.time.figures.basis)])
    return Section("view", title, [Chart(picture), table, note], _("Share of time"))


def _divided(study: Study, cross: CrossTable, *said: str) -> Section:
    topic, picture = view_words.cross_title(study, cross), pictures.of_table(study, cross)
    shown = _cross_tables(study, _as_drawn(cross._replace(rows=cross.rows[:_MOST_ROWS]), picture))
    notes = Notes([*_table_notes(cross)], of_table=True), Notes([*_notes(study, cross)])
    listed: list[Block] = [Sentences(said), Chart(picture), *shown, *notes]
    return Section("view", _range(study, cross) or topic, listed, topic)


def _as_drawn(cross: CrossTable, picture: Picture) -> CrossTable:
    """The table's columns in the picture's order, and a night's hours in one piece."""
    series = {one.name: at for at, one in enumerate(picture.series)}

    def place(column: Figure) -> int:
        return series.get(column.activity.name, len(series))

    rows = [_with_columns(row, sorted(row.figures.rows, key=place)) for row in cross.rows]
    if picture.form == "curve":
        hours = {label: at for at, label in enumerate(picture.labels)}
        rows.sort(key=lambda row: hours.get(row.label.partition("–")[0], len(hours)))
    return cross._replace(rows=rows)


def _with_columns(row: Row, columns: Sequence[Figure]) -> Row:
    return row._replace(figures=replace(row.figures, rows=columns))


def _range(study: Study, cross: CrossTable) -> str:
    """It names no part: only a finding may say that one stands out."""
    lost = categories.of_class(study, "lost")
    at = cross.names.index(lost.name) if lost and lost.name in cross.names else 0
    rows = [row for row in cross.rows if row.figures.n >= _FEWEST_FOR_RANGE]
    known = [best.share for row in rows if (best := row.figures.rows[at].best)]
    if len(known) < 2:
        return ""
    ends = {"lowest": words.percent(min(known), 0), "highest": words.percent(max(known), 0)}
    if ends["lowest"] == ends["highest"]:
        said = {"name": cross.names[at], "share": ends["lowest"]}
        return _("“%(name)s” takes about %(share)s in each.", **said)
    if lost and cross.names[at] == lost.name:
        return _("Lost time ranges from %(lowest)s to %(highest)s.", **ends)
    return _("“%(name)s” ranges from %(lowest)s to %(highest)s.", name=cross.names[at], **ends)


def _cross_tables(study: Study, cross: CrossTable) -> Iterator[Table]:
    way = cross.by.name if isinstance(cross.by, Question) else _way(study, cross.by)
    size, digits = _("Answers") if study.has.moments else _("Observations"), len(cross.names) == 1
    for start in range(0, len(cross.names), _MOST_COLUMNS):
        columns = slice(start, start + _MOST_COLUMNS)
        rows = [
            [
                Cell(row.label),
                Cell(words.number(row.figures.n)),
                *(blocks.share(one, int(digits)) for one in row.figures.rows[columns]),
            ]
            for row in cross.rows
        ]
        yield Table([way, size, *cross.names[columns]], rows)


def _way(study: Study, by: parts.By) -> str:
    return {
        "subject": study.has.nouns.subject(),
        "day": _("Day"),
        "hour": _("Hour of day"),
        "shift": _("Shift"),
        "observer": pgettext("one person", "Observer"),
        "activity": _("Activity"),
    }[by]


def _table_notes(cross: CrossTable) -> Iterator[str]:
    if len(cross.rows) > _MOST_ROWS:
        yield _(
            "The table has the first %(shown)s of %(total)s rows.",
            shown=_MOST_ROWS,
            total=words.number(len(cross.rows)),
        )
    if cross.of:
        yield _("Read along a row: its shares are of that row's observations with an answer.")
    else:
        yield _("Read along a row: its shares are of that row's observations.")


def _notes(study: Study, cross: CrossTable) -> Iterator[str]:
    if cross.of and cross.of.any_of:
        yield shares.several_choices()
    if isinstance(cross.by, Question) and cross.by.any_of:
        yield _("An observation with several choices is in several rows.")
    if pools_small_parts(study):
        yield _("This study is anonymous, so small parts are pooled and rare answers are withheld.")
    if _range(study, cross) and any(row.figures.n < _FEWEST_FOR_RANGE for row in cross.rows):
        yield _(
            "The title leaves out parts with fewer than %(fewest)s observations.",
            fewest=_FEWEST_FOR_RANGE,
        )
    yield _("Each part speaks for the days on which it was observed, not for a typical week.")
    yield _("Among many parts, some look odd by chance.")


def _label(study: Study, options: Options) -> str:
    view = View.model_validate(options)
    questions = {str(one.id): one.name for one in study.questions}
    what = questions.get(view.question) or _("Share of time")
    with suppress(Invalid):
        what = categories.find(study, view.what).name
    by = questions.get(view.by_question) or (view.by and _way(study, view.by))
    named = [f"{what} × {by}" if by else what]
    with suppress(Invalid):
        named += view_words.filters(study, view)
    return "; ".join(named)


def _split(
    by: Dimension, label: Callable[[Study], str], ticked: Callable[[Study], bool] = always
) -> Kind:
    def build(source: Source, options: Options) -> Iterator[Section]:
        study, sample = source.study, source.sample
        column = parts.shown(sample, by, sample.everything)
        seen = {column.values[code] for code in np.unique(column.codes)}
        # Taps outside the working time do not make a second shift.
        if len(seen - {None} if by == "shift" else seen) < 2:
            return
        # No hours are printed, and giving some saves working them out.
        view = View(level="classes" if study.is_classed else "groups", by=by, hours=1)
        if cross := _tables(source, view).cross:
            section = _divided(study, _narrowed(cross), *_caution(source, by))
            yield replace(section, kind=by, topic=label(study))

    return Kind(
        by, lambda study, __: label(study), build, lambda study: by in dimensions_of(study), ticked
    )


def _caution(source: Source, by: Dimension) -> Iterator[str]:
    if all(one.by != by for one in source.findings.listed):
        yield _("No finding rests on these differences, so read them with care.")


def _narrowed(cross: CrossTable) -> CrossTable:
    """The largest columns, as many as one table holds."""
    rows = [_with_columns(row, row.figures.rows[:_MOST_COLUMNS]) for row in cross.rows]
    left_out = cross.left_out + max(0, len(cross.names) - _MOST_COLUMNS)
    return cross._replace(rows=rows, left_out=left_out)


def _not_people(study: Study) -> bool:
    """A table of named people goes to a client only if the manager ticks it."""
    return subjects_are(study) != "people"


FINDINGS = Kind("findings", lambda *__: _("Pictures of the findings"), _findings)
SPLITS = (
    _split("hour", lambda study: _("By hour")),
    _split("shift", lambda study: _("By shift")),
    _split("subject", lambda study: study.has.nouns.by_subject(), _not_people),
    _split("day", lambda study: _("By day"), never),
    _split("observer", lambda study: _("By observer"), never),
)
ADDED = Kind("view", _label, _added, offered=never)

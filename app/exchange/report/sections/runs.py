"""A crew study's page one, its crew balance charts, and each member's shares."""

from collections.abc import Iterator, Sequence

from app import words
from app.exchange.report import blocks
from app.exchange.report.model import Block, Cell, Chart, Notes, Section, Sentences, Table
from app.exchange.report.source import Kind, Options, Source, never
from app.language import _
from app.results.categories import Category
from app.results.limits import if_bounded
from app.results.pictures import Picture, Series, Value
from app.results.runs import balance, listing, shares, wording
from app.results.runs.listing import Run
from app.results.runs.shares import Column, Shares
from app.results.sentences import rich
from app.studies.model import Study

_MOST_COLUMNS = 7
_MOST_LOSSES = 3


def by_member(source: Source) -> Chart:
    """Over all runs: by class, if the study has classes."""
    found = shares.shares_of(source.sample)
    series = [
        Series(line.name, line.colour, [Value(one.figures[at].share or 0) for one in found.members])
        for at, line in enumerate(found.lines)
        if line.is_class == source.study.is_classed
    ]
    names, title = [one.name for one in found.members], _("Each member's shares")
    return Chart(
        Picture("stacked", title, _("Share of time"), names, series, source.study.confidence)
    )


def largest(source: Source) -> Section:
    rows = source.figures.rows
    losses = any(one.activity.counts_as == "lost" and one.count for one in rows)
    table = blocks.largest_table(source.study, rows, _MOST_LOSSES)
    return Section(
        "largest", _("The largest losses") if losses else _("The largest activities"), [table]
    )


def sureness(source: Source) -> Section:
    said = [wording.standing(source.study), wording.sureness(source.study)]
    warnings = Notes(wording.overlaps(listing.runs_of(source.sample)), warning=True)
    return Section("sureness", _("How sure is this?"), [Sentences(said), warnings])


def _tables(lines: Sequence[Category], columns: Sequence[Column]) -> Iterator[Table]:
    """As many as it takes to fit a page's width. Limits leave no room for decimals."""
    digits = 0 if any(if_bounded(one.figures[0].best) for one in columns) else 1
    for first in range(0, len(columns), _MOST_COLUMNS):
        own = columns[first : first + _MOST_COLUMNS]
        yield Table(
            [_("Activity"), *(one.name for one in own)],
            [
                [Cell(line.label), *(blocks.share(one.figures[at], digits) for one in own)]
                for at, line in enumerate(lines)
            ],
            [Cell(_("Observations")), *(Cell(words.number(one.n)) for one in own)],
        )


def _leading(found: Shares) -> int:
    """The first class, or else the largest activity."""
    counts = [one.count for one in found.crew.figures]
    return 0 if found.lines[0].is_class else counts.index(max(counts))


def _members(source: Source, options: Options) -> Iterator[Section]:
    found = shares.shares_of(source.sample)
    if source.study.totals.rounds > 1:
        title = rich.plain(blocks.takes(found.crew.figures[_leading(found)]))
        shown: list[Block] = [
            *_tables(found.lines, found.columns),
            Notes([wording.sureness(source.study)]),
        ]
        yield Section("members", title, shown, _("All runs together"))


def _of_runs(source: Source, runs: list[Run]) -> Iterator[Section]:
    found = [shares.shares_of(source.sample, one) for one in runs]
    for run, own in zip(runs, found, strict=True):
        picture = balance.picture_of(source.sample, run)
        shown: list[Block] = [Chart(picture)] if picture else []
        notes = [f"{run.length}."] * bool(run.length) + [wording.why_no_limits(1)]
        shown += [*_tables(own.lines, own.columns), Notes(notes)]
        said = rich.plain(blocks.takes(own.crew.figures[_leading(own)]))
        yield Section("balance", f"{run.name}: {said}", shown, _("Crew balance"))
    if len(runs) > 1:
        at, columns = _leading(found[0]), shares.side_by_side(runs, found)
        before, after = (blocks.share(one.figures[at]).text for one in columns)
        title = _(
            "“%(name)s” took %(before)s in run %(first)s, and %(after)s in run %(second)s.",
            name=found[0].lines[at].name,
            before=before,
            first=runs[0].number,
            after=after,
            second=runs[1].number,
        )
        caution = Notes([_("Two runs cannot prove a change: runs differ by chance too.")])
        both: list[Block] = [*_tables(found[0].lines, columns), caution]
        yield Section("balance", title, both, _("The two runs side by side"))


def _first_and_latest(source: Source, options: Options) -> Iterator[Section]:
    runs = listing.runs_of(source.sample)
    return _of_runs(source, runs[:1] + runs[1:][-1:])


def options_of(source: Source, *keys: str) -> Options:
    """The names are kept for the label, which is made without reading the observations."""
    runs = listing.chosen(listing.runs_of(source.sample), *keys)
    return {"runs": [one.id for one in runs], "numbers": [one.number for one in runs]}


def _added(source: Source, options: Options) -> Iterator[Section]:
    return _of_runs(source, listing.chosen(listing.runs_of(source.sample), *options["runs"]))


def _label(study: Study, options: Options) -> str:
    names = (_("Run %(number)s", number=one) for one in options["numbers"])
    return f"{_('Crew balance')}: {', '.join(names)}"


def _has_runs(study: Study) -> bool:
    return study.has.runs


BALANCE = Kind(
    "balance",
    lambda *__: _("Crew balance of the first and the latest run"),
    _first_and_latest,
    offered=_has_runs,
)
MEMBERS = Kind("members", lambda *__: _("All runs together"), _members, offered=_has_runs)
ADDED = Kind("runs", _label, _added, offered=never)

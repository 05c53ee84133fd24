"""What the losses are worth, and what cutting them would free."""

from collections.abc import Iterator

from app import words
from app.errors import Conflict
from app.exchange.report.model import Cell, Facts, Notes, Section, Sentences, Table
from app.exchange.report.source import Kind, Options, Source, never
from app.language import _
from app.results.hours.pricing import Amount
from app.results.hours.worth import Priced, Worth, cuts_after_merges
from app.results.sentences import freed, hours, rich
from app.studies.model import Study


def table(worth: Worth, most: int | None = None) -> Table:
    """Each loss or, with no losses, each activity. It needs `worth.time.hours`."""
    study, items = worth.study, worth.losses or worth.items
    headings = [_("Activity"), _("Share of the hours"), _("Hours a week")]
    if study.subjects_are != "machines":
        headings.append(_("Full-time equivalents"))
    if items[0].priced.cost_a_year:
        headings.append(_("Cost a year"))
    shown = [one for one in items[:most] if one.priced.share] if most else items
    rows = [_row(study, one.activity.name, one.priced) for one in shown]
    if worth.lost and len(worth.losses) > 1:
        return Table(headings, rows, _row(study, _("All losses"), worth.lost))
    return Table(headings, rows)


def _row(study: Study, name: str, priced: Priced) -> list[Cell]:
    cells = [Cell(name), Cell(words.percent(priced.share))]
    if own := priced.hours:
        cells.append(_amount(own, 1 if own.value == round(own.value, 1) else 2, own.upper < 20))
    if (people := priced.full_time) and study.subjects_are != "machines":
        digits = 1 if people.value >= 1 else 2
        cells.append(_amount(people, digits, digits))
    if cost := priced.cost_a_year:
        cells.append(_amount(cost, 0, 0)._replace(text=words.money(cost.value, study.currency)))
    return cells


def _amount(one: Amount, digits: int, of_limits: int) -> Cell:
    limits = words.span_of(one.lower, one.upper, int(of_limits))
    return Cell(words.number(one.value, digits), limits)


def _basis(worth: Worth) -> Iterator[str]:
    study = worth.study
    yield hours.note(study, worth.time)
    if worth.time.worked and worth.time.worked.leaves_some_out(study):
        yield _("Observations that belong to no shift are left out of the hours.")
    if rates := freed.about_rates(worth):
        yield rates
    yield _("A year has %(weeks)s working weeks.", weeks=words.plain(study.weeks_a_year))
    if study.subjects_are != "machines":
        yield _("A full-time week has %(hours)s hours.", hours=words.plain(study.full_time_hours))
    confidence = words.exact_percent(study.confidence)
    yield _("The ranges are %(confidence)s limits.", confidence=confidence)


def _costs(source: Source, options: Options) -> Iterator[Section]:
    worth = source.worth
    if not worth.time.hours:
        return
    if worth.losses and worth.lost and worth.lost.hours:
        title = _("%(hours)s hours a week are lost.", hours=words.plain(worth.lost.hours.value))
    else:
        activity, priced = worth.items[0]
        title = _(
            "“%(name)s” takes %(hours)s hours a week.",
            name=activity.name,
            hours=words.plain(priced.hours.value if priced.hours else None),
        )
    yield Section("worth", title, [table(worth), Notes(list(_basis(worth)))], _("Hours and cost"))


def _what_if(source: Source, options: Options) -> Iterator[Section]:
    study, worth = source.study, source.worth
    found = worth.what_if(cuts_after_merges(study, options["cuts"]))
    said = [*freed.hours_and_money(worth, found), *freed.output(found)] if found.cuts else []
    if not said:
        raise Conflict(hours.note(study, worth.time))
    facts = [(f"−{words.exact_percent(cut)}", one.name) for one, cut in found.cuts]
    if own := found.priced.hours:
        limits = words.span_of(own.lower, own.upper, int(own.upper < 20))
        facts.append((_("Hours freed a week"), f"{words.plain(own.value)} ({limits})"))
    if cost := found.priced.cost_a_year:
        money = words.money(cost.value, study.currency)
        facts.append((_("Worth a year"), f"{money} ({words.span_of(cost.lower, cost.upper)})"))
    shown = Sentences(said[1:]), Facts(facts), Notes([freed.not_cash()] if own else [])
    yield Section("what_if", rich.plain(said[0]), shown, _("What if?"))


def _label(study: Study, options: Options) -> str:
    cuts = [
        f"{study.activity_names.get(study.activity_for(key), '')} −{words.exact_percent(cut)}"
        for key, cut in options["cuts"]
    ]
    return f"{_('What if?')} {', '.join(cuts)}"


COSTS = Kind("worth", lambda *__: _("Hours and cost"), _costs)
WHAT_IF = Kind("what_if", _label, _what_if, offered=never)

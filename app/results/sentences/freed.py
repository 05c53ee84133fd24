"""What cutting losses would free, for Results and the report. Takes `Worth.as_printed`."""

from collections.abc import Iterator

from app import words
from app.language import _
from app.results.anonymity.sample import keeps_people
from app.results.hours.worth import HALF, Freed, Worth
from app.results.sentences import rich
from app.studies.model import Study


def rate(study: Study, hourly: float) -> str:
    return words.money(hourly, study.currency, 0 if hourly == int(hourly) else 2)


def about_rates(worth: Worth) -> str:
    if not worth.rates_differ_by:
        hourly = worth.time.rate
        return _("An hour costs %(rate)s.", rate=rate(worth.study, hourly)) if hourly else ""
    said = _(
        "The hourly rate differs by “%(name)s”. Observations without an answer are taken to "
        "be like the others.",
        name=worth.rates_differ_by,
    )
    if keeps_people(worth.study):
        return said
    return said + " " + _("Withheld answers share one mean rate, so these costs are approximate.")


def hours_and_money(worth: Worth, freed: Freed) -> list[str]:
    """The hours, then the money. Their numbers multiply out as printed."""
    if not freed.priced.hours:
        return []
    study, (activity, cut) = worth.study, freed.cuts[0]
    said = {"hours": words.plain(freed.priced.hours.value), "name": activity.name}
    if len(freed.cuts) > 1:
        first = rich._("Together, these cuts would free <b>%(hours)s hours a week</b>.", **said)
    elif cut == HALF:
        first = rich._(
            "Halving <b>“%(name)s”</b> would free <b>%(hours)s hours a week</b>.", **said
        )
    else:
        first = rich._(
            "Cutting <b>“%(name)s”</b> by %(cut)s would free <b>%(hours)s hours a week</b>.",
            cut=words.exact_percent(cut),
            **said,
        )
    if not (freed.priced.cost_a_year and freed.priced.rate):
        return [first]
    said = {
        "rate": rate(study, freed.priced.rate),
        "weeks": words.plain(study.weeks_a_year),
        "money": words.money(freed.priced.cost_a_year.value, study.currency),
    }
    if worth.rates_differ_by:
        money = rich._(
            "At a mean of %(rate)s an hour for %(weeks)s weeks, that is worth "
            "<b>%(money)s a year</b>.",
            **said,
        )
    else:
        money = rich._(
            "At %(rate)s an hour for %(weeks)s weeks, that is worth <b>%(money)s a year</b>.",
            **said,
        )
    return [first, money]


def not_cash() -> str:
    return _("Freed hours are not cash saved. They are worth this only if they are put to use.")


def output(freed: Freed) -> Iterator[str]:
    after = freed.after
    if after.output is None:
        return
    gain = words.percent(after.output)
    # Where productive work itself is cut, its share falls though more gets done.
    if after.productive is None or after.productive < (freed.productive or 0):
        yield rich._(
            "If the freed time is used like the rest, output rises by <b>%(output)s</b>.",
            output=gain,
        )
        return
    if freed.productive:
        yield rich._(
            "If the freed time is used like the rest, the productive share goes from %(now)s to "
            "<b>%(after)s</b>, and output rises by <b>%(output)s</b>.",
            now=words.percent(freed.productive),
            after=words.percent(after.productive),
            output=gain,
        )
    most = words.percent(after.productive_at_most)
    yield _("If all of it became productive, the share would be %(most)s.", most=most)

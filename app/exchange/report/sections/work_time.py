"""The allowance for delays, and the standard time."""

from collections.abc import Iterator

from app import words
from app.exchange.report import blocks
from app.exchange.report.model import Detail, Facts, Notes, Section
from app.exchange.report.source import Kind, Options, Source, never
from app.language import _, ngettext, pgettext
from app.results.hours import standard_time
from app.results.hours.allowance import allowance_of
from app.results.hours.pricing import Amount
from app.results.sentences import rich
from app.studies.model import Study


def _with_limits(share: Amount) -> str:
    return f"{words.percent(share.value)} ({words.limits(share.lower, share.upper)})"


def _counted(count: int, names: list[str]) -> str:
    seen = ngettext("%(count)s observation", "%(count)s observations", count)
    return f"{seen}: {', '.join(names)}" if names else seen


def _allowance(source: Source, options: Options) -> Iterator[Section]:
    found = allowance_of(source.sample, options["work"], options["allowed"])
    title = rich._(
        "The allowance is <b>%(of_day)s of the working day</b>, or <b>%(on_work)s on top of work "
        "time</b>.",
        of_day=words.percent(found.of_day.value),
        on_work=words.percent(found.on_work.value),
    )
    facts = [
        (_("Of the working day"), _with_limits(found.of_day)),
        (_("On work time"), _with_limits(found.on_work)),
        (_("Allowed delays"), _counted(found.figure.count, found.allowed)),
        (pgettext("not a delay", "Work"), _counted(found.at_work, found.work)),
        (pgettext("observations", "Left out"), _counted(found.left_out, [])),
    ]
    confidence = words.exact_percent(source.study.confidence)
    notes = [
        _(
            "The working day is here the work and the allowed delays together. Both ways give the "
            "same standard time."
        ),
        _("The ranges are %(confidence)s limits.", confidence=confidence),
        blocks.speaks_for(found.figure.basis),
    ]
    yield Section("allowance", rich.plain(title), [Facts(facts), Notes(notes)], _("Allowance"))


def _label(study: Study, options: Options) -> str:
    names = (study.activity_names.get(study.activity_for(key), "") for key in options["allowed"])
    return f"{_('Allowance')}: {', '.join(names)}"


def _standard_time(source: Source, options: Options) -> Iterator[Section]:
    if not (inputs := standard_time.kept(source.study)):
        return
    found = standard_time.work_out(source.sample, inputs)
    title = rich._(
        "The standard time is <b>%(minutes)s minutes a unit</b>, between %(lower)s and %(upper)s "
        "with %(confidence)s confidence.",
        minutes=words.significant(found.minutes),
        lower=words.significant(found.lower, "down"),
        upper=words.significant(found.upper, "up"),
        confidence=words.exact_percent(source.study.confidence),
    )
    shown = _working(found), Detail("standard_time", {"standard": found})
    yield Section("standard_time", rich.plain(title), shown, _("Standard time"))


def _working(found: standard_time.Standard) -> Facts:
    inputs, share = found.inputs, blocks.share(found.figure)
    allowance = words.exact_percent(inputs.allowance)
    if found.measured:
        allowance = f"{_with_limits(found.measured.on_work)}: {', '.join(found.measured.allowed)}"
    hours = _("%(hours)s hours", hours=words.plain(inputs.hours))
    return Facts(
        [
            (pgettext("hours worked", "Working time"), hours),
            (_("× share of work"), f"{share.text} ({share.limits}): {', '.join(found.names)}"),
            (_("× pace rating"), words.with_percent(words.number(found.rating, 1))),
            (_("÷ units made"), words.plain(inputs.units)),
            (_("+ allowance"), allowance),
        ]
    )


ALLOWANCE = Kind("allowance", _label, _allowance, offered=never)
STANDARD_TIME = Kind(
    "standard_time",
    lambda *__: _("Standard time"),
    _standard_time,
    offered=lambda study: bool(study.standard_time),
)

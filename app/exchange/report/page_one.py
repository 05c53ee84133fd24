"""The page that stands alone: how much is lost, when, what it is worth, and how sure that is."""

from collections.abc import Iterator
from dataclasses import replace

from app import words
from app.exchange.report import blocks
from app.exchange.report.model import Chart, Cover, Headline, Notes, Section, Segment, Sentences
from app.exchange.report.sections import runs, worth
from app.exchange.report.source import Source
from app.language import _, ngettext
from app.results import parts, pictures
from app.results.anonymity.visible import visible
from app.results.hours.worth import Worth
from app.results.pictures import Picture
from app.results.sentences import findings, freed, hours, rich
from app.studies import classes
from app.studies.model import Study
from app.studies.report import composition, logo

_MOST_FINDINGS = 3
_MOST_LOSSES = 3
_MOST_BARS = 5


def cover(source: Source) -> Cover:
    study, composed = source.study, composition.of(source.study)
    return Cover(
        study.title,
        study.purpose,
        composed.client,
        composed.author,
        _period(source),
        words.long_day(study.today),
        marks(study),
        logo.of(source.connection, study),
    )


def marks(study: Study) -> list[str]:
    possible = [
        (_("Interim"), study.status != "completed"),
        (_("Pilot"), study.pilot),
        (_("Simulated data"), study.simulated),
        (_("Anonymous"), not visible(study).subjects),
    ]
    return [name for name, applies in possible if applies]


def _period(source: Source) -> str:
    if not (days := parts.first_and_last_day(source.sample)):
        return ""
    first, last = map(words.long_day, days)
    return first if first == last else words.from_to(first, last)


def sections(source: Source) -> Iterator[Section]:
    of_runs = source.study.has.runs
    if source.figures.n and of_runs:
        yield _headline(source)
        yield runs.largest(source)
    elif source.figures.n:
        yield _headline(source)
        yield _largest(source)
        yield _findings(source)
    else:
        none = _("There are no findings, because there are no observations yet.")
        yield Section("findings", _("Findings"), [Sentences([none])])
    if lines := composition.of(source.study).conclusions.splitlines():
        own = Sentences([line for line in lines if line.strip()])
        yield Section("conclusions", _("Conclusions"), [own])
    if source.figures.n:
        yield runs.sureness(source) if of_runs else _sureness(source)


def _headline(source: Source) -> Section:
    study, split = source.study, source.overview.split
    lead = split.lead if split else blocks.by_size(source.figures.rows)[0]
    name = classes.name(lead.activity.counts_as) if split else lead.activity.name
    share = blocks.share(lead)
    title = blocks.takes(replace(lead, activity=replace(lead.activity, name=name)))
    segments = [
        Segment(classes.name(one.counts_as), classes.colour(one.counts_as), one.start, one.share)
        for one in (split.segments if split else ())
    ]
    if split and (loss := split.largest_loss) and not share.limits:
        title = rich._(
            "The largest loss is <b>“%(name)s”, at %(share)s</b> of the time.",
            name=loss.activity.name,
            share=blocks.share(loss).text,
        )
    elif split and (loss := split.largest_loss):
        title = rich._(
            "The largest loss is <b>“%(name)s”, at %(share)s</b> of the time (%(limits)s).",
            name=loss.activity.name,
            share=blocks.share(loss).text,
            limits=blocks.share(loss).limits,
        )
    limits = f"{blocks.limits_heading(study)}: {share.limits}" if share.limits else _("No limits")
    figure = Headline(name, share.text, limits, segments)
    chart = runs.by_member(source) if study.has.runs else _chart(source)
    return Section("headline", rich.plain(title), [figure, chart])


def _chart(source: Source) -> Chart:
    study, time = source.study, source.whole.time
    picture = pictures.losses(study, time)
    if not picture or len(picture.labels) < 2:
        picture = pictures.largest_first(study, time)
    assert picture is not None
    split = source.overview.split
    loss = split.largest_loss if split else None
    return Chart(_first_bars(picture, loss.activity.name if loss else None))


def _first_bars(picture: Picture, loss: str | None) -> Picture:
    """The title names the `loss`, so it has a bar however small it is."""
    if len(picture.labels) <= _MOST_BARS:
        return picture
    places, running = list(range(_MOST_BARS)), picture.running[:_MOST_BARS]
    note = _("The %(shown)s largest", shown=_MOST_BARS)
    if loss in picture.labels[_MOST_BARS:]:
        places[-1], running = picture.labels.index(loss), ()
        note = _("The %(shown)s largest, and the loss", shown=_MOST_BARS - 1)
    return replace(
        pictures.only(picture, places),
        colours=[picture.colours[at] for at in places],
        running=running,
        notes=[note],
    )


def _largest(source: Source) -> Section:
    found = source.worth
    topic = _("The largest losses") if found.losses else _("The largest activities")
    if not found.time.hours:
        table = blocks.largest_table(source.study, source.figures.rows, _MOST_LOSSES)
        return Section("largest", topic, [table, Notes([hours.note(source.study, found.time)])])
    table = worth.table(found, _MOST_LOSSES)
    if not (halved := found.largest_halved):
        return Section("largest", topic, [table])
    said = Sentences([rich.joined(*freed.hours_and_money(found, halved))])
    return Section("largest", topic, [table, said, Notes([freed.not_cash(), *_reweighed(found)])])


def _reweighed(found: Worth) -> Iterator[str]:
    charted = {one.figure.activity.name: blocks.share(one.figure).text for one in found.time.lines}
    shown = found.losses[:_MOST_LOSSES]
    if any(words.percent(priced.share) != charted[one.name] for one, priced in shown):
        yield _(
            "Hours count only working time, and weigh each shift by its size, so these shares "
            "differ from the chart's."
        )


def _findings(source: Source) -> Section:
    listed = source.findings.told[:_MOST_FINDINGS]
    said = [findings.sentence(source.study, one) for one in listed]
    if said:
        return Section("findings", _("Findings"), [Sentences(said, listed=True)])
    if source.findings.tests:
        none = _("No hour, shift or other part differs by more than chance explains.")
    else:
        none = _("There are no hours, shifts or answers with enough observations to compare.")
    return Section("findings", _("Findings"), [Sentences([none])])


def _sureness(source: Source) -> Section:
    study, figures = source.study, source.figures
    width = words.points(study.half_width)
    if source.overview.summary.target_met:
        target = rich.ngettext(
            "<b>The target of %(width)s points is met,</b> with %(count)s observation.",
            "<b>The target of %(width)s points is met,</b> with %(count)s observations.",
            figures.n,
            width=width,
        )
    elif study.status == "completed":
        target = rich.ngettext(
            "<b>The target of %(width)s points was not reached,</b> so go by the limits. The "
            "findings rest on %(count)s observation.",
            "<b>The target of %(width)s points was not reached,</b> so go by the limits. The "
            "findings rest on %(count)s observations.",
            figures.n,
            width=width,
        )
    else:
        target = rich.ngettext(
            "<b>The target of %(width)s points is not met yet,</b> so these findings are "
            "provisional. They rest on %(count)s observation.",
            "<b>The target of %(width)s points is not met yet,</b> so these findings are "
            "provisional. They rest on %(count)s observations.",
            figures.n,
            width=width,
        )
    confidence = words.exact_percent(study.confidence)
    if figures.basis == "typical":
        scope = _(
            "The result speaks for a typical week, with %(confidence)s confidence.",
            confidence=confidence,
        )
    else:
        scope = _(
            "The result speaks for the days observed, with %(confidence)s confidence.",
            confidence=confidence,
        )
    shown = Sentences([rich.joined(target, scope)]), Notes(list(_warnings(source)), warning=True)
    return Section("sureness", _("How sure is this?"), shown)


def _warnings(source: Source) -> Iterator[str]:
    """Those that change how page one is to be read. The appendix has the rest."""
    overview = source.overview
    if (response := overview.summary.response) and response.too_low:
        yield _(
            "The response rate is %(rate)s, under the required %(required)s.",
            rate=response.rate_in_words,
            required=words.exact_percent(response.required_rate),
        )
    if overview.cautious_verdict is False:
        yield _(
            "The verdict rests on the adjusted limits. By the cautious ones, which allow for a "
            "crew that rarely stops but then stops together, the target is not met."
        )
    for shift in source.figures.unseen_shifts:
        yield _("The shift %(shift)s has not been observed.", shift=shift)
    if overview.held:
        yield ngettext(
            "Held for a decision, and not counted: %(count)s observation.",
            "Held for a decision, and not counted: %(count)s observations.",
            overview.held,
        )

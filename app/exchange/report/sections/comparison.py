"""Before and after: the pair that was planned, and any other that a manager adds."""

from collections.abc import Iterator

from app import words
from app.errors import Conflict, Invalid, NotFound
from app.exchange.report.model import Block, Cell, Notes, Section, Sentences, Table
from app.exchange.report.source import Kind, Options, Source, never
from app.language import _, pgettext
from app.results.before_after import comparison, counterparts, follow_up
from app.results.before_after.comparison import Goal, Side
from app.results.before_after.counterparts import Keys
from app.results.sentences import rich
from app.studies import setup
from app.studies.model import Study
from app.studies.storage import load


def _planned(source: Source, options: Options) -> Iterator[Section]:
    if not (pair := follow_up.pair_of(source.connection, source.study, source.reach)):
        return
    after_id, plan = pair
    earlier, later = (load(source.connection, key) for key in (plan.before_id, after_id))
    goal = Goal(plan.what, plan.direction, plan.change, plan.expected)
    yield _judged(source, earlier, later, counterparts.planned(earlier, later), goal)


def _added(source: Source, options: Options) -> Iterator[Section]:
    ids = options["before"], options["after"]
    if not set(ids) <= setup.titles_by_id(source.connection, source.reach).keys():
        raise NotFound(_("The other study was deleted, or is not shared with you."))
    if ids[0] == ids[1]:
        raise Invalid(_("Choose two different studies."), "after")
    earlier, later = (load(source.connection, key) for key in ids)
    goal = Goal(options["what"], options["direction"], options["change"], options["change"])
    keys = counterparts.of(earlier, later, goal.what, source.study.id)
    yield _judged(source, earlier, later, keys, goal)


def _judged(source: Source, earlier: Study, later: Study, keys: Keys, goal: Goal) -> Section:
    plan = follow_up.plan_of(later)
    plan = plan if plan and plan.before_id == earlier.id else None
    until = plan.before_until if plan else None
    before = comparison.side(source.connection, earlier, keys.before, until)
    after = comparison.side_after(source.connection, later, keys.after)[1]
    as_planned = plan is not None and (
        (keys, goal.direction, round(goal.change, 9))
        == (counterparts.planned(earlier, later), plan.direction, round(plan.change, 9))
    )
    topic = _("Before and after") if as_planned else _("Before and after (not planned)")
    aim = _aim(before, goal)
    if after is None:
        if not as_planned:
            raise Conflict(_("There is no verdict until “%(title)s” has ended.", title=later.title))
        waiting = rich._(
            "<b>No verdict yet.</b> It is given once, when the follow-up has reached its "
            "planned size."
        )
        return Section("comparison", aim, [Sentences([waiting])], topic)
    verdict = comparison.judge(before, after, goal)
    outcome = {
        "met": _("Goal met."),
        "not_shown": _("Not shown: the data fit both reaching the goal and falling short of it."),
        "missed": _("Goal missed."),
    }[verdict.outcome]
    change = _(
        "%(name)s went from %(before)s to %(after)s.",
        name=before.figure.activity.name,
        before=words.percent(before.share),
        after=words.percent(after.share),
    )
    test = _("One-sided p %(p)s.", p=words.p_value(verdict.p_value))
    shown: list[Block] = [
        Sentences([aim]),
        _table(before, after),
        Notes(list(_warnings(before, after, as_planned)), warning=True),
        Notes([test, _("A change between two periods can have causes other than yours.")]),
    ]
    return Section("comparison", f"{outcome} {change}", shown, topic)


def _aim(before: Side, goal: Goal) -> str:
    said = {"name": before.figure.activity.name, "change": words.exact_percent(goal.change)}
    if goal.direction == "cut":
        return _("The goal is to cut %(name)s by %(change)s of its share.", **said)
    return _("The goal is to raise %(name)s by %(change)s of its share.", **said)


def _table(before: Side, after: Side) -> Table:
    names = (
        _("Before: %(title)s", title=before.study.title),
        _("After: %(title)s", title=after.study.title),
    )
    sides = zip(names, (before, after), comparison.limits_of(before, after), strict=True)
    rows = [
        [
            name,
            words.number(side.days) if side.days else _("not known"),
            _(
                "%(part)s of %(whole)s",
                part=words.number(side.figure.count),
                whole=words.number(side.figure.n),
            ),
            words.percent(side.share),
            words.limits(*limits),
        ]
        for name, side, limits in sides
    ]
    limits = _("%(confidence)s limits", confidence=words.exact_percent(1 - comparison.ALPHA))
    headings = [_("Study"), _("Days"), pgettext("times seen", "Count"), _("Share"), limits]
    return Table(headings, [list(map(Cell, row)) for row in rows])


def _warnings(before: Side, after: Side, as_planned: bool) -> Iterator[str]:
    if not as_planned:
        yield _(
            "This comparison was not planned. Among those that are chosen afterwards, some pass "
            "by luck."
        )
    for side in (before, after):
        if side.study.simulated:
            yield _("The data of “%(title)s” are simulated.", title=side.study.title)
    if min(before.days, after.days) < 2:
        yield _("This holds only for the days observed.")
    elif before.few_days or after.few_days:
        yield _("With fewer than five days in a study, this is less sure than it reads.")


def _label(study: Study, options: Options) -> str:
    return f"{_('Before and after')}: {options['name']}"


PLANNED = Kind(
    "planned",
    lambda *__: _("The planned follow-up, if there is one"),
    _planned,
    needs_observations=False,
)
ADDED = Kind("comparison", _label, _added, offered=never)

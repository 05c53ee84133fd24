"""What each kind of study has. Code asks for the capability, never for the kind's name."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from app.language import _, pgettext

KindName = Literal["observe", "count", "self_report", "crew"]


@dataclass(frozen=True)
class Nouns:
    """What screens call the subjects. They are functions, since the language is the reader's."""

    key: str
    subject: Callable[[], str]
    subjects: Callable[[], str]
    in_narrow_column: Callable[[], str]
    in_narrow_label: Callable[[], str]
    by_subject: Callable[[], str]
    what_by_subject: Callable[[str], str]


_SUBJECTS = Nouns(
    "subjects",
    lambda: _("Subject"),
    lambda: _("Subjects"),
    lambda: pgettext("narrow column", "Subject"),
    lambda: pgettext("narrow label", "Subject"),
    lambda: _("By subject"),
    lambda what: _("%(what)s by subject", what=what),
)
_AREAS = Nouns(
    "areas",
    lambda: _("Area"),
    lambda: _("Areas"),
    lambda: _("Area"),
    lambda: _("Area"),
    lambda: _("By area"),
    lambda what: _("%(what)s by area", what=what),
)
_PEOPLE = Nouns(
    "people",
    lambda: _("Person"),
    lambda: _("People on the roster"),
    lambda: _("Person"),
    lambda: _("Person"),
    lambda: _("By person"),
    lambda what: _("%(what)s by person", what=what),
)
_MEMBERS = Nouns(
    "subjects",
    lambda: pgettext("crew", "Member"),
    lambda: _("Members of the crew"),
    lambda: pgettext("crew", "Member"),
    lambda: pgettext("crew", "Member"),
    lambda: _("By member"),
    lambda what: _("%(what)s by member", what=what),
)


@dataclass(frozen=True, kw_only=True)
class Kind:
    name: KindName
    nouns: Nouns
    # None for the plain kind, which neither the list of studies nor an export marks.
    badge: Callable[[], str] | None = None
    # Somebody else looks and taps: tablets, notes, undo and second looks.
    observers: bool = False
    # A schedule of rounds, each of which is done, late or missed.
    rounds: bool = False
    # People on a roster are asked about their own moments, so there is a response rate.
    moments: bool = False
    # A round gives one observation of each subject, so two observers can be compared.
    one_look_each: bool = False
    # A subject is an area that holds any number of people, and may have a capacity.
    areas: bool = False
    # A visit that finds nobody is stored, and is part of its round.
    empty_visits: bool = False
    head_count: bool = False
    paper: bool = False
    paper_totals: bool = False
    # Pace ratings, and the standard time that follows from them.
    ratings: bool = False
    anonymity: bool = False
    # Looks follow each other at a fixed interval, in runs. A run is stored in place of a round,
    # so all sums over rounds are sums over runs.
    runs: bool = False
    # Working time, from which rounds or moments are drawn. It also gives the hours a week.
    schedule: bool = True
    # Pages of 50, with a pilot and a verdict at the end of each.
    pages: bool = True
    questions: bool = True

    def crew(self, subjects: int) -> int:
        """The observations that one round is planned to give, or 0 where nobody can know."""
        return 1 if self.moments else subjects if self.one_look_each else 0


OBSERVE = Kind(
    name="observe",
    nouns=_SUBJECTS,
    observers=True,
    rounds=True,
    one_look_each=True,
    paper=True,
    paper_totals=True,
    ratings=True,
    anonymity=True,
)
COUNT = Kind(
    name="count",
    nouns=_AREAS,
    badge=lambda: _("Count study"),
    observers=True,
    rounds=True,
    areas=True,
    empty_visits=True,
    head_count=True,
    paper=True,
    ratings=True,
)
SELF_REPORT = Kind(
    name="self_report",
    nouns=_PEOPLE,
    badge=lambda: _("Self-report study"),
    moments=True,
    anonymity=True,
)
CREW = Kind(
    name="crew",
    nouns=_MEMBERS,
    badge=lambda: _("Crew runs"),
    observers=True,
    runs=True,
    schedule=False,
    pages=False,
    questions=False,
)

ALL = {kind.name: kind for kind in (OBSERVE, COUNT, SELF_REPORT, CREW)}


def of(name: KindName | None) -> Kind:
    """A file's mapping may name no kind."""
    return ALL[name or OBSERVE.name]

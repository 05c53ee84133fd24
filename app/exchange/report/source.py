"""What sections are made from. Each figure is worked out once, when a section first asks."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sqlalchemy import ColumnElement, Connection, true

from app.access import rights
from app.access.credentials import Caller
from app.exchange.report.model import Section
from app.results import dashboard, finding_search, trust
from app.results.anonymity.sample import Sample
from app.results.breakdown import View
from app.results.estimates import Figures
from app.results.from_totals import undivided
from app.results.hours.worth import Worth, worth_of
from app.results.questions.tables import Tables, tables
from app.studies.model import Study

Options = dict[str, Any]


@dataclass
class Source:
    """`caller` decides which other studies may be shown. The command line has none."""

    connection: Connection
    study: Study
    caller: Caller | None = None

    @property
    def reach(self) -> ColumnElement[bool]:
        return rights.readable_by(self.caller) if self.caller else true()

    @cached_property
    def sample(self) -> Sample:
        return Sample(self.connection, self.study)

    @property
    def unscheduled(self) -> int:
        return self.sample.count(~self.sample.scheduled())

    @cached_property
    def overview(self) -> dashboard.Overview:
        return dashboard.overview(self.connection, self.study)

    @property
    def figures(self) -> Figures:
        return self.overview.summary.figures

    @cached_property
    def whole(self) -> Tables:
        return tables(self.sample, View(), undivided(self.study, View()))

    @cached_property
    def worth(self) -> Worth:
        return worth_of(self.sample).as_printed()

    @cached_property
    def findings(self) -> finding_search.Findings:
        return finding_search.search(self.sample)

    @cached_property
    def trust(self) -> trust.Trust:
        return trust.assess(self.connection, self.sample)


def always(study: Study) -> bool:
    return True


def never(study: Study) -> bool:
    return False


@dataclass(frozen=True)
class Kind:
    """A kind of section. `label` names it on the screen where the report is composed.

    A study has it from the start if it is `offered`. Otherwise it is added, with its options.
    `build` may raise a `SnapreadError`, which becomes one of the report's problems.
    """

    name: str
    label: Callable[[Study, Options], str]
    build: Callable[[Source, Options], Iterable[Section]]
    offered: Callable[[Study], bool] = always
    ticked: Callable[[Study], bool] = always
    in_appendix: bool = False
    needs_observations: bool = True

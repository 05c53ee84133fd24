"""What a `Sample` reads from the database beside its columns, on first use."""

from collections.abc import Sequence
from functools import cached_property

from sqlalchemy import Connection, select

from app.observations import counting
from app.observations.anonymity.rare_choices import Veil
from app.results.anonymity import small_cells, withheld_answers
from app.results.heads import empty
from app.results.self_report import response
from app.store.database import AnyRow
from app.store.observation_tables import observations
from app.store.tables import rounds
from app.studies.model import Study


class Extras:
    def __init__(self, connection: Connection, study: Study) -> None:
        self._connection, self._study = connection, study

    def read_all(self) -> None:
        for name in ("veil", "shown_alone", "in_small_rounds", "empty_visits", "moments"):
            getattr(self, name)

    @cached_property
    def veil(self) -> Veil:
        return withheld_answers.veil(self._connection, self._study)

    @cached_property
    def shown_alone(self) -> set[int]:
        return withheld_answers.shown_alone(self._connection, self._study)

    @cached_property
    def in_small_rounds(self) -> list[int]:
        """Their `seq`s."""
        if not small_cells.hides_subjects(self._study):
            return []
        small = counting.counted(self._study), small_cells.in_small_round(self._study)
        return list(self._connection.scalars(select(observations.c.seq).where(*small)))

    @cached_property
    def empty_visits(self) -> list[empty.EmptyVisit]:
        return empty.read(self._connection, self._study)

    @cached_property
    def moments(self) -> Sequence[AnyRow]:
        if not self._study.has.moments:
            return []
        moments = select(rounds.c.shift, rounds.c.due_at, rounds.c.subject_id, rounds.c.outcome)
        return self._connection.execute(moments.where(response.drawn(self._study))).all()

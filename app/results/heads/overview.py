"""All that the Head count screen and the report show."""

from typing import NamedTuple

from app.results.anonymity.sample import Sample
from app.results.heads import areas
from app.results.heads.areas import Area, AtOnce
from app.results.heads.heat_map import HeatMap, heat_map
from app.results.heads.visits import Visits


class Heads(NamedTuple):
    """`at_once` is None with a single area. `charted` is the heat map's area, if it has one."""

    areas: list[Area]
    at_once: AtOnce | None
    heat_map: HeatMap
    charted: str | None

    @property
    def with_capacity(self) -> list[Area]:
        return [one for one in self.areas if one.fullness]


def heads_of(sample: Sample, area: int | None = None) -> Heads | None:
    """None unless it is a count study with a visit."""
    study = sample.study
    if not study.has.head_count or not (visits := Visits(sample).all):
        return None
    each, charted = areas.each(study, visits), study.subject_names.get(area or 0)
    return Heads(
        each,
        areas.at_once(study, visits) if len(each) > 1 else None,
        heat_map([one for one in visits if charted is None or one.area == area]),
        charted,
    )

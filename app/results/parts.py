"""The ways to divide a study's observations, and the names of the parts."""

from datetime import date
from typing import Any, Literal

import numpy as np

from app import words
from app.errors import Invalid
from app.language import _
from app.results.anonymity.sample import Dimension, Sample, keeps_people, pools_small_parts
from app.results.anonymity.visible import visible
from app.stats.arrays import Bools
from app.stats.coded_column import Coded
from app.studies.model import Study

By = Dimension | Literal["activity"]
# A date, or what a file calls the day.
WorkingDay = date | str

PERSONAL = ("subject", "observer")


def refuse_if_anonymous(study: Study) -> None:
    if not keeps_people(study):
        raise Invalid(_("An anonymous study keeps no subjects or observers to look at."), "by")


def of(sample: Sample, by: By) -> Coded:
    """Each row's part, or None. A round stays whole in its shift and working day."""
    if by in PERSONAL:
        refuse_if_anonymous(sample.study)
    if by == "activity":
        return sample.columns["activity"]
    return sample.without_small_rounds(in_time(sample, by))


def shown(sample: Sample, by: By, rows: Bools) -> Coded:
    """`of`, with the small parts of an anonymous study pooled under None."""
    column = of(sample, by)
    return column if by == "activity" else sample.pooled(column, rows)


def pools(study: Study, by: By) -> bool:
    return pools_small_parts(study) and by != "activity"


def in_time(sample: Sample, by: Dimension) -> Coded:
    """With nothing pooled, so only for sums over all the parts."""
    return sample.columns[f"working_{by}"] if by in ("day", "shift") else sample.by(by)


def dates(sample: Sample) -> Coded:
    """The working day's date, also where a file gave the day a name."""
    dated = of(sample, "day").mapped(lambda day: day if isinstance(day, date) else None)
    return sample.without_small_rounds(dated.otherwise(sample.by("day")))


def first_and_last_day(sample: Sample) -> tuple[date, date] | None:
    """Of the days observed. Where the answers keep no day, they are the schedule's, so far."""
    study, days = sample.study, []
    if study.totals.n and visible(study).times:
        own = dates(sample)
        days = [own.values[at] for at in np.unique(own.codes).tolist() if own.values[at]]
    elif study.totals.n and (plan := study.schedule):
        days = [plan.first_day, max(plan.first_day, min(plan.last_day, study.today))]
    return (min(days), max(days)) if days else None


def order(key: Any) -> tuple[int, Any]:
    """Day "2" comes before day "10", and the unknown part last."""
    if isinstance(key, str):
        return (0, float(key)) if key.isdecimal() else (1, key)
    return (3, 0) if key is None else (2, key)


def name(study: Study, by: By, key: Any) -> str | None:
    """As programs get it."""
    if key is None:
        return None
    if by == "hour":
        return f"{key:02}:00–{key + 1:02}:00"
    if by in ("subject", "activity"):
        return (study.subject_names if by == "subject" else study.activity_names)[key]
    return str(key)


def label(study: Study, by: By, key: Any) -> str:
    """As people read it."""
    if key is None and pools(study, by):
        return _("Pooled, or not known")
    if key is None or by in ("day", "shift"):
        return unpooled_label(by, key)
    return str(name(study, by, key))


def unpooled_label(by: By, key: WorkingDay | None) -> str:
    """Of a day, a shift, or the unknown part."""
    if key is None:
        return _("Outside the shifts, or not known") if by == "shift" else _("Not known")
    return day_label(key) if by == "day" else str(key)


def day_label(day: WorkingDay) -> str:
    if isinstance(day, date):
        return words.day(day)
    return _("Day %(number)s", number=day) if day.isdecimal() else day

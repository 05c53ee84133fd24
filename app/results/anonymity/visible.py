"""Which details of an observation a study shows, so that screens know what to leave room for.

This hides nothing itself: the lists and samples of this package come without those details.
"""

from dataclasses import dataclass

from app.studies.model import Study


@dataclass(frozen=True)
class Visible:
    subjects: bool = False
    observers: bool = False
    notes: bool = False
    # The round, day and shift.
    times: bool = False
    # To the second, and when it was received.
    exact_times: bool = False
    # How long a person took to answer a moment.
    delays: bool = False


_EVERYTHING = Visible(
    subjects=True, observers=True, notes=True, times=True, exact_times=True, delays=True
)
_ROUNDS_ONLY = Visible(times=True)
# A moment names its person, so even the time of an answer would tell whose it is.
_ACTIVITIES_ONLY = Visible()


def visible(study: Study) -> Visible:
    if not study.anonymous:
        return _EVERYTHING
    return _ACTIVITIES_ONLY if study.has.moments else _ROUNDS_ONLY

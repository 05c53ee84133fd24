"""Subjects that were not seen in rounds that were walked: who, why, and what it does to shares."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, select

from app.observations.rounds import Round
from app.results.anonymity.sample import Sample
from app.store.observation_tables import SHOWN_VISITS, visits
from app.studies.model import Status, Study, Subject

# A subject is often skipped from this many times on, if that is this part of its rounds.
OFTEN_TIMES, OFTEN_PART = 3, 0.2


class Gap(NamedTuple):
    """Unseen `times` in the `rounds` that were walked while it was in the study."""

    subject: Subject
    times: int
    rounds: int

    @property
    def often(self) -> bool:
        return self.times >= OFTEN_TIMES and self.times / self.rounds >= OFTEN_PART


class Effect(NamedTuple):
    """The share that moves most if the lacking looks were like the subject's others."""

    activity: str
    share: float
    filled_in: float


class Skipped(NamedTuple):
    """`effect` is None for a subject that was never seen. `unreached` looks have no skip."""

    gap: Gap
    reasons: list[tuple[str, int]]
    unreached: int
    effect: Effect | None


def gaps(study: Study, past: Sequence[Round]) -> list[Gap]:
    """Worst first. Rounds that nobody walked are left out, since they lack everyone alike."""
    walked = [one for one in past if one.unseen is not None and (one.seen or one.skipped)]
    times = Counter(key for one in walked for key in one.unseen or ())
    due = Counter(key for one in walked for key in study.subjects_at(one.due_at, one.shift))
    found = [
        Gap(subject, times[subject.id], due[subject.id])
        for subject in study.subjects
        if times[subject.id]
    ]
    return sorted(found, key=lambda gap: (not gap.often, -gap.times / gap.rounds, -gap.times))


def explained(
    connection: Connection,
    sample: Sample,
    past: Sequence[Round],
    usual: Mapping[int, float] | None = None,
) -> tuple[list[Skipped], list[tuple[str, int]]]:
    """Each subject that was not always seen, and the reasons for all skips.

    `usual` is how many observations a look at each subject gives, where that is not one.
    """
    reasons = _reasons(connection, sample.study, past)
    subjects = [
        Skipped(
            gap,
            reasons[gap.subject.id].most_common(),
            max(0, gap.times - reasons[gap.subject.id].total()),
            _effect(sample, gap, (usual or {}).get(gap.subject.id, 1)) if gap.often else None,
        )
        for gap in gaps(sample.study, past)
    ]
    return subjects, sum(reasons.values(), Counter[str]()).most_common()


def _reasons(
    connection: Connection, study: Study, past: Sequence[Round]
) -> defaultdict[int | None, Counter[str]]:
    """One for each look that was skipped and that nobody else made."""
    v, with_skips = visits.c, {one.id: one for one in past if one.skipped}
    rows = connection.execute(
        select(v.round_id, v.subject_id, v.look, v.skipped)
        .where(v.study_id == study.id, v.status == Status.COUNTED, v.skipped.is_not(None))
        .where(SHOWN_VISITS)
        .order_by(v.skipped.desc())
    )
    found: defaultdict[int | None, Counter[str]] = defaultdict(Counter)
    taken: defaultdict[str, set[str]] = defaultdict(set)
    for round_id, subject_id, look, reason in rows:
        one, looks = with_skips.get(round_id), taken[round_id]
        if one is None or look in looks or len(looks) == one.skipped:
            continue
        if subject_id is None or one.unseen is None or subject_id in one.unseen:
            looks.add(look)
            found[subject_id][reason] += 1
    return found


def _effect(sample: Sample, gap: Gap, each: float) -> Effect | None:
    study, own = sample.study, sample.columns["subject"].equals(gap.subject.id)
    if not (seen := sample.count(own)):
        return None
    n, lacking, effects = study.totals.n, gap.times * each, []
    for activity in study.reported_activities:
        count = study.totals.counts[activity.id]
        own_share = sample.count(own & sample.columns["activity"].equals(activity.id)) / seen
        filled_in = (count + lacking * own_share) / (n + lacking)
        effects.append(Effect(activity.name, count / n, filled_in))
    return max(effects, key=lambda one: (round(abs(one.filled_in - one.share), 9), one.filled_in))

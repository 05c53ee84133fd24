"""A study that runs under a double or triple sampling plan for one activity."""

from functools import lru_cache
from typing import NamedTuple

from sqlalchemy import Connection

from app.errors import Invalid
from app.language import _
from app.results.anonymity.page_lines import first_activities
from app.stats.input_checks import check_confidence
from app.stats.sampling import staged
from app.stats.sampling.staged_plan import Decision, Plan, decide, make_plan
from app.studies import events
from app.studies.model import Study
from app.studies.storage import save

# A dashboard asks for the same outcome at every refresh.
_estimate = lru_cache(64)(staged.estimate)


class Stage(NamedTuple):
    """`seen` is None until the stage is finished, and the last stage has no `gate`."""

    size: int
    gate: tuple[int, int] | None
    seen: int | None


class Standing(NamedTuple):
    activity: str
    confidence: float
    stages: list[Stage]
    decision: Decision
    to_go: int
    estimate: staged.StagedEstimate | None


def adopt(
    connection: Connection, study: Study, activity_id: int, plan: Plan, confidence: float, who: str
) -> None:
    if activity_id not in study.activity_names:
        raise Invalid(_("Choose one of the study's activities."), "activity")
    check_confidence(confidence)
    document = {"activity_id": activity_id, "confidence": confidence} | plan._asdict()
    save(connection, study, setup=False, staged_plan=document)
    facts = {"sizes": list(plan.sizes), "name": study.activity_names[activity_id]}
    events.record(connection, study.id, who, "adopted_staged_plan", n=study.totals.n, **facts)


def drop(connection: Connection, study: Study, who: str) -> None:
    if study.staged_plan:
        save(connection, study, setup=False, staged_plan=None)
        events.record(connection, study.id, who, "dropped_staged_plan", n=study.totals.n)


def standing(connection: Connection, study: Study) -> Standing | None:
    """Stages are counted in page order. What comes after the stop plays no part."""
    if not (kept := study.staged_plan):
        return None
    plan, activity_id = (
        make_plan(kept["sizes"], kept["gates"]),
        study.activity_for(kept["activity_id"]),
    )
    seen = first_activities(connection, study, plan.sizes[-1])
    counts = [seen[:size].count(activity_id) for size in plan.sizes if size <= len(seen)]
    decision = decide(plan, counts)
    counts = counts[: decision.stage]
    stages = [
        Stage(size, gate, counts[at] if at < len(counts) else None)
        for at, (size, gate) in enumerate(zip(plan.sizes, [*plan.gates, None], strict=True))
    ]
    estimate = None
    if decision.stop:
        estimate = _estimate(plan, decision.n, counts[-1], kept["confidence"])
    name, to_go = study.activity_names[activity_id], max(0, decision.n - len(seen))
    return Standing(name, kept["confidence"], stages, decision, to_go, estimate)

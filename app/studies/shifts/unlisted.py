"""Subjects that are on no observer's list."""

from collections.abc import Sequence

from app.studies.devices import Device, shift_labels
from app.studies.model import Study, Subject
from app.studies.shifts import crews, own_shifts


def unlisted(study: Study, observers: Sequence[Device]) -> list[Subject]:
    """Those that no tablet asks for, in a shift that has observers."""
    if all(one.subject_ids is None for one in observers):
        return []
    lists = {one.id: crews.on_list(study, one.subject_ids) for one in observers}
    labels, found = set(shift_labels(study)) or {""}, set[Subject]()
    for label in labels:
        there = [
            lists[d.id] for d in observers if label in (set(d.shifts or ()) & labels or labels)
        ]
        crew = study.crew_of(own_shifts.start_of(label)) if label else study.active_subjects
        found.update(set(crew).difference(*there) if there else ())
    return [one for one in study.active_subjects if one in found]

"""Which new shifts take over from an old one, so that whoever had it can follow."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from app.scheduling.working_time import DAY, WEEK, Shift, shift_label, shift_span


def successors(
    old: Sequence[Shift], new: Sequence[Shift], name: Callable[[Shift], str] = shift_label
) -> dict[str, list[str]]:
    """For each old shift's `name`, those of the new shifts that take its place. It may be none.

    A new shift follows the old one of its name, or else the one that it overlaps most. So a
    shift that is split has two successors, and two that are joined have the same one.
    """
    before, after = _minutes(old, name), _minutes(new, name)
    found = {key: [key] if key in after else [] for key in before}
    # A shift that was moved by hours may overlap its neighbour's old time more than its own.
    gone, added = (
        [key for key in a if key not in b] for a, b in ((before, after), (after, before))
    )
    if len(gone) == len(added) == 1:
        return found | {gone[0]: added}
    unrelated = []
    for key in added:
        if source := _most_overlapped(after[key], before):
            found[source].append(key)
        else:
            unrelated.append(key)
    for key in gone:
        if not found[key] and (heir := _most_overlapped(before[key], after)):
            found[key].append(heir)
    orphans = [key for key in gone if not found[key]]
    if len(orphans) == len(unrelated):
        found |= {key: [heir] for key, heir in zip(orphans, unrelated, strict=True)}
    return found


def moved_starts(old: Sequence[Shift], new: Sequence[Shift]) -> dict[str, list[str]]:
    """`successors` by the time at which a shift starts, such as {"06:00": ["07:00"]}."""
    return successors(old, new, lambda shift: f"{shift.start:%H:%M}")


def _minutes(shifts: Sequence[Shift], name: Callable[[Shift], str]) -> dict[str, set[int]]:
    """The minutes of the week, breaks included."""
    found: defaultdict[str, set[int]] = defaultdict(set)
    for shift in sorted(shifts, key=lambda one: one.start):
        span = range(*shift_span(shift))
        found[name(shift)] |= {
            ((day - 1) * DAY + at) % WEEK for day in shift.weekdays for at in span
        }
    return dict(found)


def _most_overlapped(minutes: set[int], others: dict[str, set[int]]) -> str | None:
    best = max(others, key=lambda key: len(minutes & others[key]), default=None)
    return best if best and minutes & others[best] else None

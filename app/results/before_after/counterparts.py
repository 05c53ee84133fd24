"""Find one activity or group in a study and in its follow-up, whatever each calls it now."""

from typing import NamedTuple

from app.errors import Invalid
from app.results import categories
from app.results.before_after import follow_up
from app.results.categories import Category
from app.studies.model import Study


class Keys(NamedTuple):
    before: str
    after: str


def planned(before: Study, after: Study) -> Keys:
    """What the follow-up was planned for."""
    plan = follow_up.plan_of(after)
    assert plan is not None
    return _matched(before, after, _found(before, plan.what_id or plan.what), None) or Keys(
        plan.what, plan.what
    )


def of(before: Study, after: Study, key: str, named_in: int) -> Keys:
    """`key` is looked up in the study `named_in` first. Unrelated studies are matched by name."""
    plan = follow_up.plan_of(after)
    if plan is None or plan.before_id != before.id:
        return Keys(key, key)
    first, second = _found(before, key), _found(after, key)
    if key == plan.what and not (second if named_in == after.id else first):
        return planned(before, after)
    if second and (named_in == after.id or not first):
        return _matched(before, after, None, second) or Keys(key, key)
    return _matched(before, after, first, None) or Keys(key, key)


def _found(study: Study, key: str) -> Category | None:
    try:
        return categories.find(study, key)
    except Invalid:
        return None


def _matched(
    before: Study, after: Study, first: Category | None, second: Category | None
) -> Keys | None:
    """From the one that is given. None if it has no twin, or its key needs none."""
    plan, given = follow_up.plan_of(after), first or second
    if not (plan and given and given.key.startswith(("activity:", "activities:", "group:"))):
        return None
    twins = [(before.activity_for(one), after.activity_for(copy)) for one, copy in plan.twins]
    old, new = (set(one.members if one else ()) for one in (first, second))
    # Activities that were merged in one study are added up in the other, to compare like with like.
    while linked := [(a, b) for a, b in twins if (a in old) != (b in new)]:
        old.update(one for one, _copy in linked)
        new.update(copy for _one, copy in linked)
    earlier = categories.of_ids(before, old, group=given.is_group)
    later = categories.of_ids(after, new, group=given.is_group)
    return Keys(earlier.key, later.key) if earlier and later else None

"""What a share can be taken of: an activity, a group, a class, or any set of activities."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from app.errors import Invalid
from app.files.names import fold
from app.language import _
from app.studies import classes
from app.studies.classes import CountsAs
from app.studies.colours import shaded
from app.studies.model import Activity, Study

_ACTIVITIES, _GROUP_OF = "activities", "group-of"


@dataclass(frozen=True)
class Category:
    """`key` names it in a URL, and means the same in another study."""

    key: str
    name: str
    colour: str
    members: frozenset[int]

    @property
    def is_group(self) -> bool:
        return self.key.startswith("group:")

    @property
    def is_class(self) -> bool:
        return self.key.startswith("class:")

    @property
    def api_name(self) -> str:
        """A class's is the same in every language."""
        return self.key.partition(":")[2] if self.is_class else self.name

    @property
    def label(self) -> str:
        if self.is_class:
            return _("%(name)s (class)", name=self.name)
        return _("%(name)s (group)", name=self.name) if self.is_group else self.name

    @property
    def id_key(self) -> str:
        """A key to store: within its study, no renaming or merging makes it miss."""
        prefix = {"activity": _ACTIVITIES, "group": _GROUP_OF}.get(self.key.partition(":")[0])
        return _id_key(prefix, self.members) if prefix else self.key

    def as_activity(self, number: int) -> Activity:
        return Activity(number, self.name, colour=self.colour)


def of_activities(study: Study) -> list[Category]:
    return [single(one) for one in shaded(study).reported_activities]


def of_groups(study: Study) -> list[Category]:
    """An activity in no group stands for itself. Empty if the study has no groups."""
    groups: dict[str, list[Activity]] = {}
    reported = shaded(study).reported_activities
    for one in reported:
        if one.group:
            groups.setdefault(fold(one.group), []).append(one)
    named = [combined(f"group:{key}", members[0].group, members) for key, members in groups.items()]
    return named and named + [single(one) for one in reported if not one.group]


def of_classes(study: Study, *, unclassed: bool = True) -> list[Category]:
    """Those that have activities, then the activities that have none. Empty with no classes."""
    if not study.is_classed:
        return []
    wanted = (*classes.ALL, None) if unclassed else classes.ALL
    return [found for one in wanted if (found := of_class(study, one))]


def of_class(study: Study, counts_as: CountsAs | None) -> Category | None:
    members = frozenset(one.id for one in study.reported_activities if one.counts_as == counts_as)
    if not members:
        return None
    key = f"class:{counts_as or 'none'}"
    return Category(key, classes.name(counts_as), classes.colour(counts_as), members)


def of_losses(study: Study) -> list[Category]:
    """Each activity that counts as lost."""
    return [single(one) for one in shaded(study).reported_activities if one.counts_as == "lost"]


def of_either(study: Study) -> list[Category]:
    return list(dict.fromkeys([*of_activities(study), *of_groups(study)]))


def find(study: Study, key: str) -> Category:
    """By its `key` or its `id_key`."""
    if by_id := _by_id(study, key):
        return by_id
    for category in (*of_either(study), *of_classes(study)):
        if category.key == key:
            return category
    name = key.partition(":")[2][:200]
    raise Invalid(
        _(
            "“%(title)s” has no activity or group “%(name)s”. Choose another.",
            title=study.title,
            name=name,
        ),
        "what",
    )


def of_ids(study: Study, ids: Iterable[int], *, group: bool = False) -> Category | None:
    """These activities together, or the group that holds most of them now."""
    wanted = set(map(study.activity_for, ids))
    members = [one for one in shaded(study).activities if one.id in wanted]
    holding = [one for one in of_groups(study) if group and one.is_group and one.members & wanted]
    if holding:
        return max(holding, key=lambda one: len(one.members & wanted))
    if len(members) > 1:
        key = _id_key(_ACTIVITIES, (one.id for one in members))
        return combined(key, " + ".join(one.name for one in members), members)
    return single(members[0]) if members else None


def _id_key(prefix: str, ids: Iterable[int]) -> str:
    return f"{prefix}:{','.join(map(str, sorted(ids)))}"


def _by_id(study: Study, key: str) -> Category | None:
    found = re.fullmatch(rf"({_ACTIVITIES}|{_GROUP_OF}):([0-9]{{1,12}}(?:,[0-9]{{1,12}})*)", key)
    if not found:
        return None
    return of_ids(study, map(int, found[2].split(",")), group=found[1] == _GROUP_OF)


def largest(study: Study) -> Category:
    reported = shaded(study).reported_activities
    return single(max(reported, key=lambda one: study.totals.counts[one.id]))


def combined(key: str, name: str, members: Sequence[Activity]) -> Category:
    return Category(key, name, members[0].colour, frozenset(one.id for one in members))


def single(activity: Activity) -> Category:
    return combined(f"activity:{fold(activity.name)}", activity.name, [activity])

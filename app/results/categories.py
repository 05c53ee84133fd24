"""What a share can be taken of: an activity, a group, or any set of activities."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.errors import Invalid
from app.files.names import fold
from app.language import _
from app.studies.colours import shaded
from app.studies.model import Activity, Study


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
    def label(self) -> str:
        return _("%(name)s (group)", name=self.name) if self.is_group else self.name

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


def of_either(study: Study) -> list[Category]:
    return list(dict.fromkeys([*of_activities(study), *of_groups(study)]))


def find(study: Study, key: str) -> Category:
    for category in of_either(study):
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


def largest(study: Study) -> Category:
    reported = shaded(study).reported_activities
    return single(max(reported, key=lambda one: study.totals.counts[one.id]))


def combined(key: str, name: str, members: Sequence[Activity]) -> Category:
    return Category(key, name, members[0].colour, frozenset(one.id for one in members))


def single(activity: Activity) -> Category:
    return combined(f"activity:{fold(activity.name)}", activity.name, [activity])

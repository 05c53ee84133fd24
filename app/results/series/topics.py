"""The classes and activities of a series, each matched across its studies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from app.errors import Invalid
from app.files.names import fold
from app.language import _
from app.results import categories
from app.results.categories import Category
from app.studies import classes
from app.studies.model import Study

PRODUCTIVE = "class:productive"


@dataclass(frozen=True)
class Topic:
    """`parts` has what it is in each study that has it, by the study's id.

    `ids` are those of its activities in all the studies, merged ones included.
    """

    key: str
    name: str
    parts: dict[int, Category]
    ids: frozenset[int] = frozenset()

    @property
    def is_class(self) -> bool:
        return self.key.startswith("class:")

    @property
    def label(self) -> str:
        return _("%(name)s (class)", name=self.name) if self.is_class else self.name

    @property
    def colour(self) -> str:
        return next((one.colour for one in reversed(self.parts.values())), classes.colour(None))

    def key_in(self, study: Study) -> str:
        """A key to store with that study, which outlives a renaming where the study has it."""
        return self.parts[study.id].id_key if study.id in self.parts else self.key


def of_classes(studies: Sequence[Study]) -> list[Topic]:
    return [
        Topic(
            f"class:{one}",
            classes.name(one),
            {study.id: part for study in studies if (part := categories.of_class(study, one))},
        )
        for one in classes.ALL
    ]


def of_activities(studies: Sequence[Study], origins: Mapping[int, int]) -> list[Topic]:
    """`studies` are oldest first. The newest that has an activity gives it its name."""
    found: list[Topic] = []
    for ids in _families(studies, origins):
        parts = {}
        for study in studies:
            if own := [one.id for one in study.reported_activities if one.id in ids]:
                parts[study.id] = categories.of_ids(study, own)
        if known := {key: part for key, part in parts.items() if part}:
            newest = [*known.values()][-1]
            found.append(Topic(newest.id_key, newest.name, known, frozenset(ids)))
    return found


def _families(studies: Sequence[Study], origins: Mapping[int, int]) -> list[set[int]]:
    """Ids that stand for the same activity: copies first, then equal names, then merges."""
    lines: dict[int, set[int]] = {}
    family, study_of, names = {}, {}, {}
    for study in reversed(studies):
        merged = {one.id: one.name for one in study.merged_activities.values()}
        for key, name in (study.activity_names | merged).items():
            family[key] = lines.setdefault(origins[key], set())
            family[key].add(key)
            study_of[key], names[key] = study.id, fold(name)

    def join(one: int, other: int) -> None:
        family[one] |= family[other]
        family.update(dict.fromkeys(family[one], family[one]))

    namesakes: dict[str, list[int]] = {}
    for key, name in names.items():
        for other in namesakes.setdefault(name, []):
            # A study that has both knows them as two activities, whatever they are called.
            if {study_of[one] for one in family[key]}.isdisjoint(map(study_of.get, family[other])):
                join(other, key)
        namesakes[name].append(key)
    # What one study merged is added up in the others, to compare like with like.
    for study in studies:
        for one in study.merged_activities.values():
            join(one.now, one.id)
    return list({id(ids): ids for ids in family.values()}.values())


def _by_key(topics: Sequence[Topic], key: str) -> Topic:
    kind, __, ids = key.partition(":")
    wanted = set(ids.split(",")) if kind == "activities" else set()
    return _first([one for one in topics if one.key == key or wanted & set(map(str, one.ids))])


def by_name(topics: Sequence[Topic], studies: Sequence[Study], name: str) -> Topic:
    """As programs name it. An activity may have a class's name in a series without that class."""
    wanted = fold(name)
    as_class = [one for one in topics if one.key == f"class:{wanted}"]
    newest_first = [
        topic
        for study in reversed(studies)
        for activity in study.reported_activities
        if fold(activity.name) == wanted
        for topic in topics
        if activity.id in topic.ids
    ]
    return _first([*(one for one in as_class if one.parts), *newest_first, *as_class], "of")


def chosen(topics: Sequence[Topic], study: Study, key: str) -> Topic:
    """With no key, the productive share or else the study's largest activity."""
    if key:
        return _by_key(topics, key)
    productive = _by_key(topics, PRODUCTIVE)
    return productive if productive.parts else _by_key(topics, categories.largest(study).id_key)


def _first(found: Sequence[Topic], field: str = "what") -> Topic:
    if not found:
        problem = _("No study of this series has that class or activity. Choose another.")
        raise Invalid(problem, field)
    return found[0]

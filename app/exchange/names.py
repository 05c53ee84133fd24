"""The names that a file is read against."""

from app.studies.model import Study


def names_in(study: Study | None) -> list[str]:
    return [*study.activity_names.values(), *study.subject_names.values()] if study else []

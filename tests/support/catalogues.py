"""The code's sentences, and their translations. `scripts/translations` runs this."""

import re
import sys
from functools import cache
from pathlib import Path

from babel.messages import Catalog, extract, pofile

from app.translation_checks import mismatch

ROOT = Path(__file__).parents[2]
LOCALES = ROOT / "locales"
HEADER = "# Snapread's screens. These translations are model-made: see docs/languages.md."
METHODS = [("app/**.py", "python"), ("templates/**.html", "jinja2.ext:babel_extract")]
KEYWORDS = extract.DEFAULT_KEYWORDS | {"N_plural": (1, 2)}
OPTIONS = {"templates/**.html": {"trimmed": "true", "newstyle_gettext": "true", "silent": "false"}}


@cache
def sentences():
    found = Catalog()
    for file, _, text, comments, context in extract.extract_from_dir(
        ROOT,
        METHODS,
        OPTIONS,
        comment_tags=["Translators:"],
        directory_filter=lambda path: Path(path).relative_to(ROOT).parts[0] in ("app", "templates"),
        keywords=KEYWORDS,
    ):
        found.add(text, None, [(file, None)], auto_comments=comments, context=context)
    return found


def read(file):
    with file.open("rb") as source:
        return pofile.read_po(source, locale=file.stem)


def write(file, translate):
    """`translate` gives a sentence's text, or its forms, or nothing."""
    made = Catalog(file.stem, header_comment=HEADER, project="Snapread", fuzzy=False)
    for one in filter(lambda one: one.id, sentences()):
        blank = ("",) * made.num_plurals if one.pluralizable else ""
        notes = {"auto_comments": one.auto_comments, "context": one.context}
        text = translate(one) or blank
        if one.pluralizable:
            # Spanish has a form of its own for millions, which reads like the plural.
            text = (*text, *[text[-1]] * (made.num_plurals - len(text)))
        made.add(one.id, text, one.locations, **notes)
    with file.open("wb") as target:
        pofile.write_po(target, made, width=100, sort_by_file=True, include_lineno=False)
    # Dates and placeholder names would only make noise.
    noise = r'(?m)^"(Project-Id|Report-Msgid|POT-|PO-Revision|Last-Trans|Language-Team|Gener).*\n'
    file.write_text(re.sub(noise, "", file.read_text("utf-8")), "utf-8")


def faults(file):
    catalogue, wanted = read(file), sentences()
    for one in filter(lambda one: one.id, wanted):
        given = catalogue.get(one.id, one.context)
        if given is None or given.id != one.id or given.fuzzy:
            yield f"{one.id!r} is not translated"
        elif fault := mismatch(given):
            yield f"{one.id!r} {fault}"
    for one in filter(lambda one: one.id, catalogue):
        if wanted.get(one.id, one.context) is None:
            yield f"{one.id!r} is no longer used"


def update(file):
    known = read(file) if file.exists() else Catalog()
    write(file, lambda one: getattr(known.get(one.id, one.context), "string", None))
    for fault in faults(file):
        print(f"{file.name}: {fault}")


if __name__ == "__main__":
    for file in {*LOCALES.glob("*.po"), *(LOCALES / f"{code}.po" for code in sys.argv[1:])}:
        update(file)

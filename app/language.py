"""The reader's language, and sentences in it.

A request sets the language for all that it does. Everything else, such as the API and the command
line, is in English. A sentence names its blanks as `%(name)s`, and writes a percent sign `%%`.
"""

import codecs
import io
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from typing import TypeVar

from babel import Locale, UnknownLocaleError
from babel.numbers import format_decimal

from app.resources import folder

Result = TypeVar("Result")

ENGLISH = "en"

logger = logging.getLogger("snapread")

_current = ContextVar("language", default=ENGLISH)


def current() -> str:
    return _current.get()


def locale() -> Locale:
    return _locale(current())


@contextmanager
def speaking(code: str) -> Iterator[None]:
    token = _current.set(code)
    try:
        yield
    finally:
        _current.reset(token)


def call_in(code: str, work: Callable[[], Result]) -> Result:
    """For work that leaves the request, for another process or a thread of its own."""
    with speaking(code):
        return work()


def _(sentence: str, /, **blanks: object) -> str:
    return translations().gettext(sentence) % blanks


def pgettext(context: str, sentence: str, /, **blanks: object) -> str:
    """For a word that is translated in more than one way."""
    return translations().pgettext(context, sentence) % blanks


def ngettext(one: str, many: str, count: int, /, **blanks: object) -> str:
    """The blank `%(count)s` is filled in here."""
    return translations().ngettext(one, many, count) % ({"count": as_count(count)} | blanks)


def N_(sentence: str) -> str:
    """Marks a sentence in a constant. `_` translates it where it is used."""
    return sentence


def N_plural(one: str, many: str) -> tuple[str, str]:
    """The same for `ngettext`."""
    return one, many


def from_english(sentence: str) -> str:
    """For a sentence with no blanks that was made away from its reader. Any other is left alone."""
    return translations().gettext(sentence)


def as_count(count: int) -> str:
    return format_decimal(count, locale=locale())


def translations() -> NullTranslations:
    return _compiled(catalogues().get(current()))


@cache
def catalogues() -> dict[str, Path]:
    """By language. A site's own files, named like `fr.po`, come before those that are shipped."""
    own = os.environ.get("SNAPREAD_LOCALES_DIR")
    folders = [folder("locales"), *([Path(own)] if own else [])]
    found = {file.stem: file for one in folders for file in sorted(one.glob("*.po"))}
    return {code: file for code, file in found.items() if _is_language(code)}


def offered() -> dict[str, str]:
    """Each language's name for itself."""
    names = {code: _locale(code).display_name or code for code in (ENGLISH, *catalogues())}
    return {code: name[:1].upper() + name[1:] for code, name in names.items()}


def _is_language(code: str) -> bool:
    try:
        return str(Locale.parse(code)) == code
    except (ValueError, UnknownLocaleError):
        return False


@cache
def _locale(code: str) -> Locale:
    return Locale.parse(code)


@cache
def _compiled(file: Path | None) -> NullTranslations:
    """What a site's file lacks or gets wrong comes from the shipped one, or else stays English."""
    if file is None:
        return NullTranslations()
    try:
        found: NullTranslations = _read(file)
    except Exception as error:
        logger.error("The translations in %s cannot be read, and are left out: %r", file, error)
        found = NullTranslations()
    shipped = folder("locales") / file.name
    if shipped != file and shipped.exists():
        found.add_fallback(_compiled(shipped))
    return found


def _read(file: Path) -> GNUTranslations:
    from babel.messages import mofile, pofile

    from app.translation_checks import mismatch

    source = io.BytesIO(file.read_bytes().removeprefix(codecs.BOM_UTF8))
    catalogue = pofile.read_po(source, locale=file.stem, abort_invalid=True)
    for message in [one for one in catalogue if one.id and mismatch(one)]:
        catalogue.delete(message.id, message.context)
    compiled = io.BytesIO()
    mofile.write_mo(compiled, catalogue)
    return GNUTranslations(io.BytesIO(compiled.getvalue()))

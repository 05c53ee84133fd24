"""Mail addresses. Only plain ones pass, so that none can add a header or a recipient."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Annotated, Any

from pydantic import AfterValidator

from app.errors import Invalid
from app.language import _

MAX_ADDRESS = 254
_ATOM = r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+"
_LABEL = r"[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?"
_PLAIN = re.compile(rf"{_ATOM}(\.{_ATOM})*@(localhost|({_LABEL}\.)+{_LABEL})", re.I | re.A)


def plain(text: str) -> str | None:
    """The address as it is sent, or None if it is not one.

    >>> plain(" desk@büro.example "), plain("a@example.org, b@example.org")
    ('desk@xn--bro-hoa.example', None)
    """
    text = text.strip()
    if len(text) > MAX_ADDRESS:
        return None
    box, _at, domain = text.rpartition("@")
    if not domain.isascii():
        with suppress(UnicodeError):
            # The codec turns ß into ss, which is somebody else's domain.
            if (coded := domain.encode("idna")).decode("idna") == domain.lower():
                text = f"{box}@{coded.decode()}"
    # Mail programs decode what follows =? into other characters.
    return text if _PLAIN.fullmatch(text) and "=?" not in text else None


def _checked(text: str | None) -> str | None:
    if text is None or not text.strip():
        return None
    if not (address := plain(text)):
        raise ValueError(_("must be one mail address, such as name@example.org"))
    return address


Address = Annotated[str | None, AfterValidator(_checked)]


def check_unshared(people: Iterable[Any]) -> None:
    """Whoever gets a mail can answer it. An address is free again once its person has left."""
    owners: dict[str, str] = {}
    for one in people:
        if one.email and not getattr(one, "retired", False):
            if owner := owners.get(one.email.lower()):
                problem = _(
                    "“%(one)s” and “%(other)s” have the same mail address. Give each their own.",
                    one=owner,
                    other=one.name,
                )
                raise Invalid(problem, "subjects")
            owners[one.email.lower()] = one.name

"""The address that goes into links for other devices."""

import ipaddress
from typing import NamedTuple
from urllib.parse import urlsplit

from fastapi import Request

from app.errors import Invalid, Unavailable
from app.http.services import services_of
from app.language import _
from app.store import write_errors


class Origins(NamedTuple):
    best: str
    others: list[str]
    loopback: bool


def origins(request: Request) -> Origins:
    settings = services_of(request).settings
    if settings.public_url:
        return Origins(settings.public_url.rstrip("/"), [], loopback=False)
    own = str(request.base_url).rstrip("/")
    found = list(settings.lan_urls)
    if not is_loopback(request.url.hostname or ""):
        found = list(dict.fromkeys([own, *found]))
    if not found:
        return Origins(own, [], loopback=True)
    best, *others = settings.chosen_first(found)
    return Origins(best, others, loopback=False)


def choose(request: Request, origin: str) -> None:
    """Put `origin` in links from here on, for as long as this machine has that address."""
    offered = origins(request)
    if origin not in (offered.best, *offered.others):
        raise Invalid(_("This machine does not have that address. Reload, and choose again."))
    settings = services_of(request).settings
    # Any other comes from the request, and is the default for whoever reaches the server by it.
    host = urlsplit(origin).hostname if origin in settings.lan_urls else ""
    try:
        settings.data_dir.mkdir(parents=True, exist_ok=True)
        settings.chosen_address_file.write_text(host or "", encoding="utf-8")
    except OSError as error:
        raise Unavailable(
            _(
                "The choice cannot be kept in the server's data folder: %(cause)s.",
                cause=write_errors.in_words(error.errno, str(error.strerror)),
            )
        ) from None


def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost"
    return address.is_loopback or address.is_unspecified

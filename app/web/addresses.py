"""The address that goes into links for other devices."""

import ipaddress
from typing import NamedTuple

from fastapi import Request

from app.http.services import services_of


class Origins(NamedTuple):
    best: str
    others: list[str]
    loopback: bool


def origins(request: Request) -> Origins:
    settings = services_of(request).settings
    if settings.public_url:
        return Origins(settings.public_url.rstrip("/"), [], loopback=False)
    own = str(request.base_url).rstrip("/")
    if not is_loopback(request.url.hostname or ""):
        return Origins(own, [], loopback=False)
    if settings.lan_urls:
        return Origins(settings.lan_urls[0], settings.lan_urls[1:], loopback=False)
    return Origins(own, [], loopback=True)


def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost"
    return address.is_loopback or address.is_unspecified

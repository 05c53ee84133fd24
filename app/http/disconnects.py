"""Stop waiting for something once the client that asked for it has gone."""

import asyncio
from collections.abc import Awaitable
from contextvars import ContextVar
from typing import TypeVar

from starlette.types import ASGIApp, Receive, Scope, Send

from app.errors import Unavailable
from app.language import _

Result = TypeVar("Result")

_receive: ContextVar[Receive | None] = ContextVar("receive", default=None)


class Departures:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        token = _receive.set(receive if scope["type"] == "http" else None)
        try:
            await self.app(scope, receive, send)
        finally:
            _receive.reset(token)


async def attended(work: Awaitable[Result]) -> Result:
    """Cancels `work` if the client leaves. The request's body must have been read."""
    if (receive := _receive.get()) is None:
        return await work
    working, leaving = asyncio.ensure_future(work), asyncio.ensure_future(_left(receive))
    try:
        await asyncio.wait((working, leaving), return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise Unavailable(_("The connection was closed before the answer was ready."))
        return working.result()
    finally:
        working.cancel()
        leaving.cancel()


async def _left(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass

"""An event loop for Windows that goes on listening after a failed accept.

asyncio's default loop there closes the listening socket for good when a client vanishes during the
handshake (python/cpython#93821). Its selector loop is no way out: that holds only 512 sockets.
"""

import asyncio
import logging
import sys
from collections.abc import Awaitable, Callable
from socket import socket
from typing import Any

_Accepted = tuple[socket, Any]
# A lasting fault, such as a lack of buffers, must not keep a core busy.
_PAUSE_SECONDS = 0.05

logger = logging.getLogger(__name__)


def accept_retrying(
    accept: Callable[[socket], Awaitable[_Accepted]], listener: socket
) -> asyncio.Future[_Accepted]:
    """The next connection. It fails only once `listener` is closed."""

    async def until_connected() -> _Accepted:
        failed_before = False
        while True:
            try:
                return await accept(listener)
            except OSError as error:
                if listener.fileno() == -1:
                    raise
                if not failed_before:
                    logger.warning("A connection could not be accepted: %s", error)
                failed_before = True
                await asyncio.sleep(_PAUSE_SECONDS)

    return asyncio.ensure_future(until_connected())


if sys.platform == "win32":

    class _Proactor(asyncio.IocpProactor):
        def accept(self, listener: socket) -> asyncio.Future[_Accepted]:
            return accept_retrying(super().accept, listener)

    def new_loop() -> asyncio.AbstractEventLoop:
        return asyncio.ProactorEventLoop(_Proactor())


def uvicorn_loop(workers: int) -> str:
    """Workers that share a socket get uvicorn's selector loop, which outlives a failed accept."""
    return f"{__name__}:new_loop" if sys.platform == "win32" and workers == 1 else "auto"

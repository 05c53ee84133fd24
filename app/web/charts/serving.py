"""A chart as a response: drawn once for the same data, shown or saved."""

import asyncio
from collections import Counter
from collections.abc import Callable, Coroutine, Hashable
from contextvars import Context
from functools import partial
from typing import Any

from cachetools import LRUCache
from fastapi import Request, Response
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool

from app import language
from app.http import workers
from app.http.disconnects import attended
from app.http.downloads import attachment
from app.http.services import Permit
from app.studies.model import Study
from app.web.charts.drawing import Format, on_page, picture

Draw = Callable[..., None]

_drawn: LRUCache[Hashable, bytes] = LRUCache(64)
_drawing: dict[Hashable, asyncio.Task[bytes]] = {}
_waiting: Counter[Hashable] = Counter()


async def chart(request: Request, name: str, format: Format, draw: Draw, data: Any) -> Response:
    """`draw(figure, data)` runs in a worker. The URL must say all that `data` holds."""
    content = await _once(_address(request), lambda: workers.run(picture, draw, format, data))
    return _response(request, name, format, content)


async def study_chart(
    request: Request,
    permit: Permit,
    format: Format,
    draw: Draw,
    *data: Any,
    state: Callable[[Study], Hashable] = lambda study: study.revision,
    unscanned: Callable[[Connection, Study], bool] = lambda connection, study: False,
) -> Response:
    """`draw(figure, connection, study, *data)`, drawn again only when `state` has changed.

    Workers take seconds to start. Until they have, a chart that is `unscanned` does without them.
    With `on_page=wide` or `narrow` in its address, it is drawn for that place in a page.
    """
    name = draw.__name__.replace("_", "-")
    if place := request.query_params.get("on_page"):
        draw = partial(on_page, draw, place == "narrow")

    def here() -> bytes | None:
        with permit.read() as (connection, study):
            if not unscanned(connection, study):
                return None
            return _study_picture(connection, study, draw, format, *data)

    async def anywhere() -> bytes:
        early = None if workers.are_warm() else await run_in_threadpool(here)
        return early or await permit.scan(_study_picture, draw, format, *data)

    study = await run_in_threadpool(permit.study)
    key = _address(request), study.created_at, state(study)
    content = await _once(key, anywhere)
    return _response(request, name, format, content)


def _study_picture(
    connection: Connection, study: Study, draw: Draw, format: Format, *data: Any
) -> bytes:
    return picture(draw, format, connection, study, *data)


def _address(request: Request) -> Hashable:
    query = request.scope["query_string"].removesuffix(b"&download")
    return language.current(), request.scope["path"], query


async def _once(key: Hashable, draw: Callable[[], Coroutine[Any, Any, bytes]]) -> bytes:
    """Fifty dashboards that ask at the same moment share one drawing, until the last has left."""
    if key not in _drawn:
        if key not in _drawing:
            # With a context of its own, it does not end with the first to ask for it.
            _drawing[key] = asyncio.create_task(_in(language.current(), draw), context=Context())
        _waiting[key] += 1
        try:
            _drawn[key] = await attended(asyncio.shield(_drawing[key]))
        finally:
            _waiting[key] -= 1
            if not _waiting[key]:
                del _waiting[key]
                _drawing.pop(key).cancel()
    return _drawn[key]


async def _in(code: str, draw: Callable[[], Coroutine[Any, Any, bytes]]) -> bytes:
    with language.speaking(code):
        return await draw()


def _response(request: Request, name: str, format: Format, content: bytes) -> Response:
    headers = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
    if "download" in request.query_params:
        headers |= attachment(f"{name}.{format}")
    media_type = "image/svg+xml" if format == "svg" else "image/png"
    return Response(content, media_type=media_type, headers=headers)

"""A chart as a response: drawn once for the same data, shown or saved."""

import hashlib
import pickle
from collections import OrderedDict
from collections.abc import Callable
from typing import Any

from fastapi import Request, Response

from app.http import workers
from app.http.downloads import attachment
from app.web.charts.drawing import Format, picture

_KEPT = 64
_drawn: OrderedDict[bytes, bytes] = OrderedDict()


async def chart(
    request: Request, name: str, format: Format, draw: Callable[..., None], *data: Any
) -> Response:
    """`draw(figure, *data)` runs in a worker. With `?download` the chart is saved as `name`."""
    key = hashlib.sha256(pickle.dumps((draw, format, data))).digest()
    content = _drawn.pop(key, None) or await workers.run(picture, draw, format, *data)
    _drawn[key] = content
    while len(_drawn) > _KEPT:
        _drawn.popitem(last=False)
    headers = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
    if "download" in request.query_params:
        headers |= attachment(f"{name}.{format}")
    media_type = "image/svg+xml" if format == "svg" else "image/png"
    return Response(content, media_type=media_type, headers=headers)

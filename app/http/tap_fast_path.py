"""Take a well-formed tap straight to its route's function.

FastAPI's routing and dependencies cost more than recording the tap. The same guard, model and
function are used here, and a request that is unusual in any way is left to FastAPI.
"""

import json
import re
from collections.abc import Awaitable, Callable, Sequence
from typing import Any, NamedTuple

from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.errors import SnapreadError
from app.http.services import Permit

_JSON = "application/json"


class Shortcut(NamedTuple):
    """Of a POST route whose `path` has the one parameter `{study_id}`."""

    path: str
    guard: Callable[[Request, int], Awaitable[Permit]]
    body: type[BaseModel]
    route: Callable[[Request, Permit, Any], Awaitable[Response | BaseModel]]


class Shortcuts:
    def __init__(self, app: ASGIApp, shortcuts: Sequence[Shortcut]) -> None:
        self.app = app
        self._shortcuts = [
            (re.compile(one.path.format(study_id="([1-9][0-9]{0,8})")), one) for one in shortcuts
        ]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and scope["method"] == "POST":
            for pattern, shortcut in self._shortcuts:
                if match := pattern.fullmatch(scope["path"]):
                    return await self._take(shortcut, int(match[1]), scope, receive, send)
        return await self.app(scope, receive, send)

    async def _take(
        self, shortcut: Shortcut, study_id: int, scope: Scope, receive: Receive, send: Send
    ) -> None:
        request = Request(scope)
        try:
            message = await receive()
            if (body := _body(request, message, shortcut.body)) is None:
                return await self.app(scope, _again(message, receive), send)
            scope["path_params"] = {"study_id": study_id}
            reply = await shortcut.route(request, await shortcut.guard(request, study_id), body)
        except (SnapreadError, HTTPException) as error:
            reply = await request.app.exception_handlers[SnapreadError](request, error)
        if isinstance(reply, BaseModel):
            reply = Response(reply.model_dump_json(exclude_none=True), media_type=_JSON)
        return await reply(scope, receive, send)


def _body(request: Request, message: Message, model: type[BaseModel]) -> BaseModel | None:
    if message.get("more_body") or request.headers.get("content-type") != _JSON:
        return None
    try:
        return model.model_validate(json.loads(message.get("body", b"")))
    except (ValueError, RecursionError):
        return None


def _again(message: Message, receive: Receive) -> Receive:
    unread = [message]

    async def replay() -> Message:
        return unread.pop() if unread else await receive()

    return replay

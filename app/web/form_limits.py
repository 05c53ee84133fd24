"""How much a form may hold."""

from fastapi import Request
from starlette.datastructures import FormData

from app.http.protection import MAX_BODY, MB

MAX_FIELDS = 5000
# A page of 100 subjects, with every choice of every question ticked, sends about 52,000.
_MAX_FIELDS_OF_A_MANAGER = 60_000


async def parsed_form(request: Request) -> FormData:
    """Parsing holds up the event loop, so only a signed-in account may send a large form."""
    if getattr(request.state, "manager", None):
        return await request.form(max_fields=_MAX_FIELDS_OF_A_MANAGER, max_part_size=MAX_BODY)
    return await request.form(max_fields=MAX_FIELDS, max_part_size=MB)

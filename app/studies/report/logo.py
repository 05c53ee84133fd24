"""The logo on page one. It is decoded and written again, so only its pixels are kept."""

import base64
import io
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select

from app import words
from app.errors import Invalid
from app.language import _
from app.store.tables import logos
from app.studies.model import Study
from app.studies.storage import save

MAX_MEGABYTES = 2
MAX_BYTES = MAX_MEGABYTES * 1024 * 1024
MAX_SIDE = 4000
_KEPT_SIZE = 900, 450


class Logo(NamedTuple):
    png: bytes
    width: int
    height: int


def decoded(content: bytes) -> Logo:
    # Slow to import, and only this needs it.
    from PIL import Image, ImageOps

    if len(content) > MAX_BYTES:
        problem = _("The logo is over %(most)s MB. Save it smaller.", most=MAX_MEGABYTES)
        raise Invalid(problem, "logo")
    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as opened:
            if max(opened.size) > MAX_SIDE:
                raise _too_many_pixels()
            upright = ImageOps.exif_transpose(opened) or opened
            if upright.mode.startswith("I"):
                # Pillow clips 16-bit grey to white instead of scaling it.
                upright = upright.convert("I").point(lambda grey: grey / 256).convert("L")
            pixels = upright.convert("RGBA")
    except Image.DecompressionBombError:
        raise _too_many_pixels() from None
    except (OSError, SyntaxError, ValueError):
        problem = _("The logo is not a whole PNG or JPEG picture. Save it as one, and try again.")
        raise Invalid(problem, "logo") from None
    pixels.thumbnail(_KEPT_SIZE)
    pixels.info.clear()
    written = io.BytesIO()
    pixels.save(written, "PNG")
    return Logo(written.getvalue(), *pixels.size)


def _too_many_pixels() -> Invalid:
    most = words.number(MAX_SIDE)
    problem = _("The logo is over %(most)s pixels wide or high. Save it smaller.", most=most)
    return Invalid(problem, "logo")


def of(connection: Connection, study: Study) -> Logo | None:
    row = connection.execute(select(logos).where(logos.c.study_id == study.id)).first()
    return Logo(base64.b64decode(row.png), row.width, row.height) if row else None


def keep(connection: Connection, study: Study, logo: Logo | None) -> None:
    connection.execute(delete(logos).where(logos.c.study_id == study.id))
    if logo:
        row = logo._asdict() | {"study_id": study.id, "png": base64.b64encode(logo.png).decode()}
        connection.execute(insert(logos), row)
    save(connection, study, setup=False, history=False)

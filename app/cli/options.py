"""What several commands share."""

from typing import Annotated

import typer
from pydantic import ValidationError
from pydantic_settings import SettingsError

from app.errors import Invalid
from app.settings import Settings

DatabaseUrl = Annotated[
    str,
    typer.Option(
        "--database",
        metavar="URL",
        show_default=False,
        help="A SQLAlchemy URL. By default SNAPREAD_DATABASE_URL, or a file in the data folder.",
    ),
]


def settings_with(database_url: str) -> Settings:
    try:
        return Settings(database_url=database_url) if database_url else Settings()
    except ValidationError as error:
        problem = error.errors()[0]
        name = f"SNAPREAD_{problem['loc'][0]}".upper()
        raise Invalid(f"The setting {name} cannot be used: {problem['msg']}.") from None
    except SettingsError as error:
        raise Invalid(f"A setting cannot be read: {error}.") from None

"""Settings, read from `SNAPREAD_*` environment variables."""

from pathlib import Path
from urllib.parse import urlsplit

from platformdirs import user_data_path
from pydantic import Field, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="SNAPREAD_", env_ignore_empty=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("snapread", appauthor=False))
    database_url: str = ""
    public_url: str = Field("", pattern=r"^(https?://[^/\s]+/?)?$")
    trusted_proxies: str = "127.0.0.1"
    lan_urls: list[str] = []
    local_authority: bool = False
    access_log: bool = False
    backup_dir: Path | None = None
    backups_kept: int = Field(7, ge=0)
    # Each process reads it from the environment, for its own cache of columns.
    cache_mb: int = Field(512, ge=0)
    # `app.language` reads it from the environment, since worker processes need it too.
    locales_dir: Path | None = None
    smtp_url: SecretStr = SecretStr("")
    mail_from: str = ""
    smtp_ca_file: Path | None = None
    smtp_helo: str = ""
    # Unset, they are those of a known provider: see `mail/quotas.py`.
    smtp_connections: int | None = Field(None, ge=1)
    smtp_per_minute: int | None = Field(None, ge=1)
    smtp_per_day: int | None = Field(None, ge=1)
    own_url: str = "http://127.0.0.1:8000"

    @property
    def certificates_dir(self) -> Path:
        return self.data_dir / "certificates"

    @property
    def chosen_address_file(self) -> Path:
        """Like the certificates it is about this machine, so a backup does not carry it away."""
        return self.data_dir / "chosen-address.txt"

    def chosen_first(self, origins: list[str]) -> list[str]:
        try:
            chosen = self.chosen_address_file.read_text(encoding="utf-8", errors="replace").strip()
        except OSError:
            chosen = ""
        return sorted(origins, key=lambda url: urlsplit(url).hostname != chosen)

    def best_known_origin(self) -> str:
        """For links that no request asked for. It owes nothing to anyone's Host header."""
        return (self.public_url or [*self.chosen_first(self.lan_urls), self.own_url][0]).rstrip("/")

    def resolved_database_url(self) -> str:
        return self.database_url or f"sqlite:///{self.data_dir / 'snapread.db'}"

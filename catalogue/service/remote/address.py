"""Where a server is, read from a URL, and what may be said of it without its credentials."""

from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from catalogue.core.errors import InputError

API = "/api/v1"
_FORM = "Write it as https://host/ or http://host:8000/, with no query"
_ENCODING = "In a password, write / as %2F, @ as %40, ? as %3F and # as %23"


def is_server_url(text: object) -> bool:
    return isinstance(text, str) and text.strip().lower().startswith(("http://", "https://"))


@dataclass(frozen=True)
class ServerAddress:
    """`url` has no user and no password, so it can be shown."""

    url: str
    host: str
    credentials: tuple[str, str] | None = field(repr=False)

    @classmethod
    def of(cls, text: str) -> ServerAddress:
        """A URL that cannot be read is never repeated, since any part of it may be a password.

        >>> ServerAddress.of("http://ann:secret@localhost:8000/mer/api/v1/")
        ServerAddress(url='http://localhost:8000/mer', host='localhost')
        """
        text = text.strip()
        if (found := cls._read(text)) is None:
            advice = f"{_FORM}. {_ENCODING}" if "@" in text else _FORM
            raise InputError(f"the server's URL cannot be read. {advice}")
        return found

    @classmethod
    def _read(cls, text: str) -> ServerAddress | None:
        if not is_server_url(text) or not text.isprintable():
            return None
        try:
            parts = urlsplit(text)
            _ = parts.port
        except ValueError:
            return None
        if not parts.hostname or parts.query or parts.fragment or "@" in parts.path:
            return None
        path = parts.path.rstrip("/").removesuffix(API)
        user, password = unquote(parts.username or ""), unquote(parts.password or "")
        url = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{path}"
        return cls(url, parts.hostname, (user, password) if user or password else None)

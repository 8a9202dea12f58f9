"""Where a shared server is, read from a URL, and what may be said of it without its password.

libpq ends a URL's password at the first @, and sees none if a / comes first. The rest then turns up
as the host, the port, the database or a parameter, and in libpq's messages. So nothing is repeated
from a URL whose password may reach further than libpq thinks.
"""

import os
import re
from contextlib import suppress
from typing import Any
from urllib.parse import unquote

import psycopg
from psycopg.conninfo import conninfo_to_dict

from catalogue.core.errors import StoreError, UnavailableError
from catalogue.storage.server import environment

_CONNECT_SECONDS = 10
# A link that loses every packet is given up after 30 s. Left to the system, it takes two hours.
# Each of these has libpq's name, the server's name, and our default.
_WATCH = (
    ("keepalives_idle", "tcp_keepalives_idle", 10),
    ("keepalives_interval", "tcp_keepalives_interval", 5),
    ("keepalives_count", "tcp_keepalives_count", 4),
    ("tcp_user_timeout", "tcp_user_timeout", 30_000),
)
_SET_UNLESS_CHOSEN = """
    SELECT set_config(name, value, false)
    FROM unnest(%s::text[], %s::text[]) AS ours (name, value) JOIN pg_settings USING (name)
    WHERE source = 'default' AND inet_client_addr() IS NOT NULL
"""
_SCHEME = "postgresql://"
_SHOWN = ("host", "port", "dbname", "user", "service")
_SECRETS = ("password", "sslpassword", "oauth_client_secret")
_SECRET_FOLLOWS = re.compile(r"(password|pwd|secret)\s*=", re.IGNORECASE)
_UNKNOWN = re.compile(r'invalid (?:URI query parameter:|connection option) "([\w.-]+)"$')

_FORM = "Write it as postgresql://user:password@host:5432/name"
_ENCODING = (
    "Percent-encode special characters in a password or a name: "
    "/ as %2F, @ as %40, ? as %3F, # as %23, : as %3A, & as %26 and % as %25"
)
_QUOTING = (
    r"Put a value that is empty or has spaces in single quotes, with \ before each ' and \ in it"
)
_CA_FILE = (
    "Name the file of the authority that signed the server's certificate, as sslrootcert=PATH. "
    "sslrootcert=system does not find the system's authorities with psycopg's own libpq; on "
    "Debian and Ubuntu they are in /etc/ssl/certs/ca-certificates.crt"
)


class Address:
    """One of libpq's connection strings, or an SQLAlchemy URL."""

    def __init__(self, url: str) -> None:
        text = re.sub(r"^postgres(ql)?(\+\w+)?://", _SCHEME, url.strip())
        given = _parse(text)
        self._advice = _advice(text)
        self._is_doubtful = _may_be_cut_short(text) or _has_stray_secret(given)
        patience = os.environ.get("PGCONNECT_TIMEOUT", _CONNECT_SECONDS)
        defaults = {"connect_timeout": patience} | {name: value for name, _, value in _WATCH}
        self._parameters = {**defaults, **given, "client_encoding": "utf8"}

    def __str__(self) -> str:
        if self._is_doubtful:
            return "the given address"
        shown = [f"{name}={self._parameters[name]}" for name in _SHOWN if name in self._parameters]
        return " ".join(shown) or "the default address"

    def connect(self) -> psycopg.Connection[Any]:
        try:
            with environment.in_force():
                return psycopg.connect(**self._parameters)
        except psycopg.Error as error:
            cause = first_line(error)
        except UnicodeError:
            cause = "a name or password has characters that cannot be used"
        # Raised out here, since even a suppressed cause would travel with the error.
        raise UnavailableError(f"cannot connect to the database at {self}{self._explained(cause)}")

    def have_server_watch(self, connection: psycopg.Connection[Any]) -> None:
        """Make the server give up a silent link when we do, and so free our locks for others."""
        if self._parameters.get("keepalives") != "0":
            names = [name for _, name, _ in _WATCH]
            values = [str(self._parameters[name]) for name, _, _ in _WATCH]
            connection.execute(_SET_UNLESS_CHOSEN, (names, values), prepare=False)

    def _explained(self, cause: str) -> str:
        if self._is_doubtful:
            return f". The cause is not shown, since it may hold part of a password. {self._advice}"
        if re.search(r"root certificate|certificate verify failed|sslrootcert", cause):
            return f": {cause}. {_CA_FILE}"
        return (
            f": {cause}. Check --database or MER_DATABASE_URL; with neither, an embedded server "
            "is used"
        )


def first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0].removeprefix("connection failed: ")


def _parse(text: str) -> dict[str, Any]:
    complaint = ""
    with suppress(UnicodeError):
        try:
            given: dict[str, Any] = conninfo_to_dict(text)
        except psycopg.Error as error:
            complaint = str(error).strip()
        else:
            if _could_be_reached(given):
                return given
    raise StoreError(f"the database URL {_fault(text, complaint)}")


def _could_be_reached(given: dict[str, Any]) -> bool:
    """If not, the host or port may be part of a password, which no name server should be sent."""
    hosts = [] if given.get("hostaddr") else given.get("host", "").split(",")
    has_stray_at = any("@" in host[1:] for host in hosts if not host.startswith("/"))
    return not has_stray_at and re.fullmatch(r"[\d\s,+]*", given.get("port", "")) is not None


def _fault(text: str, complaint: str) -> str:
    """What is wrong. libpq's own complaint cannot be shown, since it quotes the text."""
    if not text.startswith(_SCHEME) and not re.match(r"\w+\s*=", text):
        return f"is not a PostgreSQL one, and no other database is supported. {_FORM}"
    if (unknown := _UNKNOWN.search(complaint)) is None or _may_be_cut_short(text):
        return f"cannot be read. {_FORM}. {_advice(text)}"
    plain = unquote(text)
    secret = _SECRET_FOLLOWS.search(plain)
    follows_secret = secret is not None and unknown[1] in plain[secret.end() :]
    if follows_secret or re.search(rf"=.*://.*{re.escape(unknown[1])}.*@", plain, re.DOTALL):
        return (
            "has an unknown parameter after the password, which is not shown since it may be part "
            f"of it. {_advice(text)}"
        )
    return f"has the unknown parameter {unknown[1]!r}. It takes libpq's parameters, such as sslmode"


def _advice(text: str) -> str:
    return _ENCODING if text.startswith(_SCHEME) else _QUOTING


def _may_be_cut_short(text: str) -> bool:
    """Whether a URL has an @ that could end a password, or lie in one, and libpq thinks not."""
    if not text.startswith(_SCHEME):
        return False
    rest = text.removeprefix(_SCHEME)
    credentials = re.match(r"([^@/]*@)?", rest)
    end = credentials.end() if credentials else 0
    if _SECRET_FOLLOWS.search(rest[:end]):
        return True
    before_password_parameter = re.split(r"[?&]password=", rest)[0]
    last = before_password_parameter.rfind("@")
    return last >= end and ":" in rest[:last]


def _has_stray_secret(given: dict[str, Any]) -> bool:
    """As in `user= password=x`, where libpq takes all the rest for the user's name."""
    return ":" in given.get("user", "") or any(
        _SECRET_FOLLOWS.search(value) or re.search(r":.*@", value, re.DOTALL)
        for name, value in given.items()
        if name not in _SECRETS
    )

"""One server: that it is mer's, its limits, and the errors for what it gets wrong."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from catalogue.core.errors import InconsistencyError, InputError, StoreError
from catalogue.core.progress import Reporter
from catalogue.core.version import __version__
from catalogue.orbits.properties import PROPERTIES
from catalogue.render.citing.sites import is_site_url
from catalogue.service import wire
from catalogue.service.remote.address import API, ServerAddress
from catalogue.service.remote.checking import WrongAnswerError
from catalogue.service.remote.transport import NoRouteError, Transport

_UPGRADE = f"This is mer-catalogue {__version__}: upgrade it"


class Server:
    def __init__(self, url: str, report: Reporter, say: Callable[[str], None] | None) -> None:
        self.transport = Transport(ServerAddress.of(url), report)
        self.url, self._say, self._said = self.transport.url, say, set[str]()
        try:
            status = self.status()
        except BaseException:
            self.transport.close()
            raise
        self.limits, self.read_only = status.limits, status.read_only
        # It goes into LaTeX as it stands.
        self.public_url = status.url if is_site_url(status.url or "") else None
        if status.version == "0.1.0":
            self.transport.close()
            raise self.build_version_error("answer it")
        # It would ignore a filter on these.
        self.lacks = PROPERTIES.keys() - (status.properties or ())

    def status(self) -> wire.Status:
        try:
            body = self.transport.get("/status", {})
        except NoRouteError, InputError:
            body = None
        if isinstance(body, dict) and "version" in body and body.keys() & {"limits", "sizes"}:
            with self.answering():
                return wire.read(wire.Status, body)
        if self.transport.calls_itself_mer():
            raise StoreError(
                f"the server at {self.url} is newer than this client, and no longer offers "
                f"{API}. {_UPGRADE}"
            )
        raise StoreError(
            f"{self.url} is not a mer server: {API}/status there does not answer as `mer serve` "
            "does. Check the URL. If it is right, the server may be newer than this client, and "
            "mer-catalogue needs an upgrade here"
        )

    @contextmanager
    def answering(self) -> Iterator[None]:
        """Whatever is found wrong with an answer in here becomes an error that names the server."""
        try:
            yield
        except wire.UnreadableError as error:
            raise StoreError(
                f"the server at {self.url} answers in a form that cannot be read ({error}). It "
                f"may be newer than this client. {_UPGRADE}"
            ) from None
        except NoRouteError as error:
            raise StoreError(f"{error}. It may be newer than this client. {_UPGRADE}") from None
        except WrongAnswerError as error:
            raise InconsistencyError(
                f"the server at {self.url} gave a wrong answer, which is withheld: {error}. Tell "
                "whoever runs it, and use a catalogue of your own meanwhile"
            ) from None

    def build_version_error(self, what: str) -> StoreError:
        return StoreError(
            f"the server at {self.url} is older than this client, and cannot {what}. Ask whoever "
            "runs it to upgrade mer-catalogue, or use a catalogue of your own"
        )

    def note(self, fact: str) -> None:
        """Says something of the server, once."""
        if fact not in self._said:
            self._said.add(fact)
            (self._say or warnings.warn)(f"The server at {self.url} {fact}.")

"""A server on loopback that answers as a test tells it to."""

import contextlib
import json
import threading
import traceback
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

import pytest

from catalogue import Catalogue, StoreError


class Request(NamedTuple):
    method: str
    path: str
    # The query's, or the body's.
    fields: dict
    headers: dict


class Reply(NamedTuple):
    status: int
    # Bytes, or else what is to be sent as JSON.
    body: object
    headers: tuple = ()


@contextlib.contextmanager
def mock_server(answer, tls=None):
    """Yields the URL. `answer` takes a `Request`, and gives a `Reply`, or None to hang up."""

    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            url, sent = (
                urlsplit(self.path),
                self.rfile.read(int(self.headers["content-length"] or 0)),
            )
            fields = json.loads(sent) if sent else dict(parse_qsl(url.query))
            if reply := answer(Request(self.command, url.path, fields, dict(self.headers))):
                status, body, headers = reply
                self.send_response(status)
                for header in headers:
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

        do_GET = do_POST = respond

        def log_message(self, *_arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls is not None:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        thread = threading.Thread(target=server.serve_forever, args=(0.005,))
        thread.start()
        try:
            yield f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
            thread.join()


def passed_on(web, request):
    """What the real server replies."""
    content = {"json" if request.method == "POST" else "params": request.fields}
    response = web.request(request.method, request.path, **content)
    return Reply(response.status_code, response.json())


def refusal(url, kind=StoreError):
    """The message, for a URL with credentials, of which no trace may be left."""
    with_credentials = url.replace("//", "//ann:hunter2@", 1)
    with pytest.raises(kind) as caught:
        Catalogue(with_credentials)
    assert "hunter2" not in "".join(traceback.format_exception(caught.value))
    assert "ann:" not in str(caught.value)
    return str(caught.value)

"""`Catalogue(URL)`, where the URL leads to no usable server."""

import socket

from catalogue import InputError
from tests.support.mock_server import Reply, mock_server, refusal


def test_what_is_no_usable_server_is_named_without_the_password():
    def newer(request):
        title = {"info": {"title": "MER catalogue"}}
        return Reply(200, title) if request.path == "/openapi.json" else Reply(404, {})

    moved = [("Location", "https://ann:hunter2@127.0.0.1/api/v1/status")]
    for answer, message in (
        (lambda _: Reply(200, b"<html>"), "not a mer server"),
        (lambda _: Reply(404, {"error": "no such thing"}), "not a mer server"),
        (newer, "is newer than this client"),
        (lambda _: Reply(200, {"version": "9", "limits": []}), "may be newer"),
        (lambda _: Reply(401, b""), "refuses access"),
        (lambda _: Reply(301, b"", moved), "redirects to https://127.0.0.1. "),
        (lambda _: Reply(502, b""), "down behind its proxy"),
        (lambda _: None, "broke off"),
    ):
        with mock_server(answer) as url:
            assert message in refusal(url)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unused.getsockname()[1]}"
        assert "cannot reach" in refusal(url)
        for wrong in (f"{url}/x@y", f"{url}?x", f"{url}x"):
            assert "cannot be read" in refusal(wrong, InputError)

"""A site's public address, in characters that mean nothing more in a link or in a citation."""

import re

from catalogue.core.errors import InputError

_URL = re.compile(
    r"https?://([a-z0-9][\w.-]*|\[[0-9a-f:.]+\])(:[0-9]{1,5})?(/(?!\.+(/|$))[\w.~-]+)*",
    re.ASCII | re.IGNORECASE,
)


def is_site_url(text: str) -> bool:
    return _URL.fullmatch(text) is not None


def site_url(text: str) -> str:
    """Without a slash at its end. A bad one is not repeated, since it may hold a password.

    >>> site_url("https://example.org/~ann/mer/")
    'https://example.org/~ann/mer'
    """
    if not is_site_url(url := text.strip().rstrip("/")):
        raise InputError(
            "--url has to be like https://example.org/mer, with no password and no query. Its "
            "path may hold letters, digits and the signs / - . _ ~"
        )
    return url

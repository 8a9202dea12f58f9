"""No part of a password is ever shown, however libpq cuts the text up."""

import itertools
import re
import traceback

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict

from catalogue import Catalogue, StoreError
from catalogue.storage.address import Address
from catalogue.storage.database import Database

PIECES = re.compile("Qxz|Zkq|Jvx|7391")
MARKS = [*"/@?#:%&=, '\\[", "%2F", "%ff", "\udcff", "é"]
FORMS = [
    "postgresql://me:{}@host/name",
    "postgres://me:{}@host:5432/name?sslmode=require",
    "postgresql+psycopg://me@work:{}@host",
    "postgresql://me@host:5432/name?password={}",
    "postgresql://host:5432?password={}&user=me",
    "postgresql://host/name&password={}",
    "postgresql:/me:{}@host/name",
    "mysql://me:{}@host/name?a=b",
    "host=host password={} dbname=name",
    "host=host password='{}'",
    "host=host user= password={}",
    "host=host;password={}",
    "dbname=postgresql://me:{}@host/name",
]


@pytest.fixture
def tried(monkeypatch):
    """Nothing is contacted. As libpq may, the failure quotes all but the password."""
    calls = []

    def refuse(**parameters):
        calls.append(parameters)
        raise psycopg.OperationalError(str(parameters | {"password": None}))

    monkeypatch.setattr(psycopg, "connect", refuse)
    return calls


def all_that_is_said(url):
    with pytest.raises(StoreError) as caught:
        Address(url).connect()
    assert caught.value.__context__ is None
    return str(caught.value)


@pytest.mark.usefixtures("tried")
@pytest.mark.parametrize("form", FORMS)
def test_no_piece_of_a_password_is_shown(form):
    for first, one, two in itertools.product(("Qxz", "7391", ""), MARKS, MARKS):
        url = form.format(f"{first}{one}Zkq{two}Jvx")
        assert not PIECES.search(all_that_is_said(url)), url


@pytest.mark.usefixtures("tried")
@pytest.mark.parametrize("password", ["Qxz/Zkq", "Qxz@Zkq", "7391/Zkq", "Qxz@Zkq/Jvx", "Qxz%Zkq"])
def test_the_error_says_how_to_encode_and_its_traceback_is_clean(password):
    with pytest.raises(StoreError, match="/ as %2F, @ as %40") as caught:
        Catalogue(f"postgresql://me:{password}@host/name")
    assert not PIECES.search("".join(traceback.format_exception(caught.value)))


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:Qxz@host/name?sslmod=require",
        "postgresql://host/name?sslmod=require&password=Qxz",
        "host=host sslmod=require password=Qxz",
    ],
)
def test_an_unknown_parameter_is_named(url):
    with pytest.raises(StoreError, match="has the unknown parameter 'sslmod'"):
        Database(url)


@pytest.mark.parametrize(
    ("url", "place"),
    [
        ("postgresql://me:Qxz?#:Zkq@host:1/name", "host=host port=1 dbname=name user=me"),
        ("postgresql://me%40work:Qxz%2F%40@[::1]/name", "host=::1 dbname=name user=me@work"),
        ("postgresql://a:1,b:2/name?password=Qxz@Zkq", "host=a,b port=1,2 dbname=name"),
        ("postgresql://host/name?user=me@work", "host=host dbname=name user=me@work"),
        ("postgresql://me:Qxz@host/name?application_name=me@work", "the given address"),
        ("postgresql://me:Qxz@/name?host=/run/user@1", "the given address"),
        ("postgresql://", "the default address"),
        ("host=@abstract password='Qxz/@ Zkq' user=me@work", "host=@abstract user=me@work"),
    ],
)
def test_what_libpq_can_use_reaches_it_unchanged(url, place, tried):
    with Database(url) as database, pytest.raises(StoreError, match="cannot connect"):
        database.read(print)
    assert str(database) == f"the database at {place}"
    assert tried[0].items() >= conninfo_to_dict(url).items()


def test_a_silent_link_is_watched_unless_the_url_says_otherwise(tried):
    all_that_is_said("postgresql://host/name?keepalives_idle=600")
    assert (tried[0]["keepalives_idle"], tried[0]["tcp_user_timeout"]) == ("600", 30_000)

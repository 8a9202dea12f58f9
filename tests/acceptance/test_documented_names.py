"""Every function, parameter, command, option and route that the manual shows exists."""

import ast
import inspect
import re

import pytest
import typer

import catalogue
import jobs
from catalogue.cli.main import app
from tests.support.manual import PAGES
from tests.support.serving import serving

MANUAL = "\n".join(page.read_text() for page in PAGES if page.name != "changelog.md")
# A signature in the first column of a table, such as `.lookup(graph, *, time_limit=5)`.
SIGNATURES = [
    signature
    for cell in re.findall(r"(?m)^\| (`\.?[a-z_]+\(.*?) \|", MANUAL)
    for signature in re.findall(r"`(\.?[a-z_]+)\((.+?)\)`", cell)
]


def list_commands(command, path="mer"):
    yield path, command
    for name, child in getattr(command, "commands", {}).items():
        yield from list_commands(child, f"{path} {name}")


@pytest.mark.parametrize(("name", "parameters"), SIGNATURES)
def test_function_has_documented_parameters(name, parameters):
    owners = [catalogue.Catalogue] if name.startswith(".") else [catalogue, jobs, catalogue.Answer]
    [function] = filter(None, (getattr(owner, name.lstrip("."), None) for owner in owners))
    actual = inspect.signature(function).parameters
    source = re.sub(r"(, \*)?(, )?\N{HORIZONTAL ELLIPSIS}", "", parameters)
    documented = ast.parse(f"def function({source}): pass").body[0].args
    positional = [each.arg for each in documented.args]
    assert [each for each in actual if each != "self"][: len(positional)] == positional
    for parameter, default in zip(documented.kwonlyargs, documented.kw_defaults, strict=True):
        if "properties" not in actual or parameter.arg in actual:
            assert default is None or actual[parameter.arg].default == ast.literal_eval(default)


def test_manual_shows_every_public_name():
    names = {*catalogue.__all__, *jobs.__all__} - {"__version__"}
    assert {name for name in names if not re.search(rf"\b{name}\b", MANUAL)} == set()


def test_commands_have_documented_options():
    commands = dict(list_commands(typer.main.get_command(app)))
    mentions = re.findall(r"(?m)(?:^|`|\| )(mer [a-z][^`|\n]*)", MANUAL)
    assert len(mentions) > 100
    for mention in mentions:
        path = max((p for p in commands if f"{mention} ".startswith(f"{p} ")), key=len)
        options = {name for parameter in commands[path].params for name in parameter.opts}
        assert set(re.findall(r" (--[a-z][a-z0-9-]*)", mention)) <= options | {"--help"}, mention
        assert path != "mer" or mention.split()[1].startswith("-"), mention


def test_server_has_documented_routes(url):
    routes = re.findall(r"`(GET|POST) (?:/api/v1)?(/[\w/]+)(?:\?([\w=&]*))?", MANUAL)
    assert len(routes) > 10
    with serving(url) as web:
        paths = web.get("/openapi.json").json()["paths"]
    for method, path, query in routes:
        [key] = (
            k for k in paths if re.sub(r"\{.*", "", k) == "/api/v1" + re.sub("[A-Z]+$", "", path)
        )
        names = {each["name"] for each in paths[key][method.lower()].get("parameters", ())}
        assert set(re.findall(r"(\w+)=", query)) <= names, path

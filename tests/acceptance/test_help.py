"""Every `--help` is fit to read at 80 columns."""

import re
import shlex
import typing
from enum import EnumType

import pytest
import typer
from typer.testing import CliRunner

from catalogue.cli.main import app


def commands(command, path="mer"):
    yield path, command
    for name, child in getattr(command, "commands", {}).items():
        yield from commands(child, f"{path} {name}")


COMMANDS = dict(commands(typer.main.get_command(app)))
PYTHON = re.compile(r"<\w|\b(bool|str|int|float|None|True|False|TEXT|INTEGER|FLOAT)\b|list\[")


def help_of(path, columns=80):
    done = CliRunner().invoke(app, [*path.split()[1:], "--help"], env={"COLUMNS": str(columns)})
    assert done.exit_code == 0, done.exception
    return done.output


def panels_of(path):
    """The text under each heading."""
    return dict(re.findall(r"^(\S.*):\n((?:  .*\n)+)", help_of(path), re.MULTILINE))


@pytest.mark.parametrize("path", COMMANDS)
def test_help_fits_and_shows_no_python(path):
    text = help_of(path)
    assert max(map(len, text.splitlines())) <= 80
    assert PYTHON.findall(text) == []


@pytest.mark.parametrize("columns", [80, 30])
@pytest.mark.parametrize("path", COMMANDS)
def test_each_option_has_a_sentence_and_no_word_is_broken(path, columns):
    command, shown = COMMANDS[path], " ".join(help_of(path, columns).split())
    assert " ".join(command.help.split()) in shown
    for parameter in command.params:
        assert re.fullmatch(r"[A-Z]\S*( \S+){2,}\.", parameter.help or ""), parameter.name
        assert parameter.metavar or parameter.is_flag, parameter.name
        assert f"{parameter.metavar or parameter.opts[0]} {parameter.help}" in shown


@pytest.mark.parametrize("path", COMMANDS)
def test_help_names_every_choice(path):
    words = set(re.findall(r"[\w-]+", help_of(path)))
    hints = typing.get_type_hints(COMMANDS[path].callback or help_of).values()
    kinds = (kind for hint in hints for kind in (hint, *typing.get_args(hint)))
    assert {each.value for kind in kinds if isinstance(kind, EnumType) for each in kind} <= words


def test_defaults_and_required_options_are_stated():
    assert "is found whatever the limit. Default: 5. " in " ".join(help_of("mer cite").split())
    assert re.search(r"-n, --qubits N .* Required\.", help_of("mer random"))
    assert "Seed the random choices. Default: 0." in help_of("mer solve")


def test_commands_are_grouped_by_job():
    panels = panels_of("mer")
    assert "Commands" not in panels
    listed = [re.findall(r"^  (\w+)", rows, re.MULTILINE) for rows in panels.values()]
    assert listed[0] == ["lookup", "solve"]
    assert sorted(name for names in listed for name in names) == sorted(COMMANDS["mer"].commands)


@pytest.mark.parametrize("path", ["mer solve", "mer campaign run"])
def test_the_papers_options_stand_apart(path):
    [rows] = [rows for title, rows in panels_of(path).items() if "paper" in title]
    flags = set(re.findall(r"^  (--\S+)", rows, re.MULTILINE))
    assert flags >= {"--solver", "--k-max", "--temperature", "--vertex-choice"}


@pytest.mark.parametrize("name", COMMANDS["mer"].commands)
def test_each_command_has_an_example_that_parses(name):
    path = "mer campaign run" if name == "campaign" else f"mer {name}"
    [example] = re.findall(r"^Example: (.*?)(?: > \S+)?$", help_of(path), re.MULTILINE)
    assert example.startswith(path)
    called = max((known for known in COMMANDS if example.startswith(f"{known} ")), key=len)
    arguments = shlex.split(example.removeprefix(called))
    assert COMMANDS[called].make_context(called, arguments).args == []


@pytest.mark.parametrize("group", [[], ["db"], ["campaign"]])
def test_a_group_alone_prints_its_help(group):
    shown = CliRunner().invoke(app, group, env={"COLUMNS": "80"}).output
    assert shown.strip() == help_of(" ".join(["mer", *group])).strip()

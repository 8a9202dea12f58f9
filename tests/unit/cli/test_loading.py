"""The shortcuts of a command's start give what Typer and Rich would."""

import gc
import io
import itertools

import pytest
from rich.console import Console
from rich.text import Text
from typer.testing import CliRunner

from catalogue.cli import loading
from catalogue.cli.main import app
from catalogue.cli.terminal.styles import styled


@pytest.mark.parametrize(("typed", "meant"), [("lokup", "lookup"), ("campain", "campaign")])
def test_a_mistyped_command_is_matched_with_those_not_yet_loaded(typed, meant):
    done = CliRunner().invoke(app, [typed])
    assert (done.exit_code, f"'{meant}'" in done.output) == (2, True)


def test_the_collector_runs_again_after_a_failed_import():
    with pytest.raises(ImportError), loading.suspend_gc():
        raise ImportError
    assert gc.isenabled()


@pytest.mark.parametrize("is_terminal", [False, True])
def test_styles_are_rich_s(is_terminal, monkeypatch):
    choices = {
        "TERM": (None, "xterm-256color", "dumb"),
        "NO_COLOR": (None, "", "1"),
        "FORCE_COLOR": (None, "1"),
    }
    monkeypatch.delenv("TTY_COMPATIBLE", raising=False)
    for values in itertools.product(*choices.values()):
        for style in ("dim", "bold", "bold green", "bold yellow"):
            with monkeypatch.context() as patch:
                for name, value in zip(choices, values, strict=True):
                    patch.delenv(name, False) if value is None else patch.setenv(name, value)
                patch.setattr("sys.stdout", stream := io.StringIO())
                stream.isatty = lambda: is_terminal
                Console().print(Text().append("word", style), end="")
                assert styled("word", *style.split()) == stream.getvalue()

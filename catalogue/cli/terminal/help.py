"""Lays out every `--help`. Typer's own layout shows Python types, and varies with its version."""

import inspect
import shutil
import textwrap
from collections import defaultdict
from functools import partial
from typing import Any

import typer
from typer.core import TyperGroup


def lay_out(command: Any) -> None:
    command.format_help = partial(_print_help, command)
    command.collect_usage_pieces = partial(_usage, command)


def _usage(command: Any, _context: Any) -> list[str]:
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    words = [p.metavar if p.required else f"[{p.metavar}]" for p in arguments]
    return ["[OPTIONS]", *words, *["COMMAND ..."] * isinstance(command, TyperGroup)]


def _print_help(command: Any, context: Any, _formatter: Any) -> None:
    print(context.get_usage())
    for paragraph in filter(None, [*inspect.cleandoc(command.help).split("\n\n"), command.epilog]):
        print(f"\n{_wrapped(paragraph)}")
    panels = defaultdict[str, list[str]](list)
    for name, child in getattr(command, "commands", {}).items():
        summary = child.help.split("\n\n")[0]
        panels[child.rich_help_panel or "Commands"].append(_wrapped(summary, f"  {name:<13}"))
    panels |= {"Arguments": [], "Options": []}
    for parameter in command.get_params(context):
        title = getattr(parameter, "rich_help_panel", None) or f"{parameter.param_type_name}s"
        panels[title[0].upper() + title[1:]].append(_row(parameter))
    for title, rows in panels.items():
        if rows:
            typer.echo("\n".join(["", typer.style(f"{title}:", bold=True), *rows]))


def _row(parameter: Any) -> str:
    flags = ", ".join(sorted((f for f in parameter.opts if f.startswith("-")), key=len))
    term = f"{flags} {parameter.metavar or ''}".strip()
    text, default = parameter.help, parameter.default
    if parameter.required:
        text += " Required." * bool(flags)
    elif default is not None and default is not False and "Default" not in text:
        text += f" Default: {str(default).removesuffix('.0')}."
    if len(term) > 22:
        return f"  {term}\n{_wrapped(text, ' ' * 26)}"
    return _wrapped(text, f"  {term:<24}")


def _wrapped(text: str, start: str = "") -> str:
    width = min(shutil.get_terminal_size().columns, 100) - 1
    wrapper = textwrap.TextWrapper(width, start, " " * len(start), break_on_hyphens=False)
    wrapper.break_long_words = False
    return wrapper.fill(text)

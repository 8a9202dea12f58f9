"""Loads only the command that is asked for. Loading takes longer than most commands' work."""

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property, partial
from importlib import import_module
from typing import Any, NamedTuple

import typer
from typer.core import TyperGroup

from catalogue.cli.terminal.help import lay_out

_Loaders = dict[str, Callable[[], Any]]


class Listed(NamedTuple):
    """A function, or a `Typer` with commands of its own, in a module of `commands/`."""

    module: str
    name: str
    example: str | None = None
    attribute: str | None = None

    def load(self) -> Any:
        module = import_module(f"catalogue.cli.commands.{self.module}")
        return getattr(module, self.attribute or self.name)


@contextmanager
def suspend_gc() -> Iterator[None]:
    """For imports. What they make is there to stay, so the garbage collector never looks at it."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if was_enabled:
            gc.enable()


def group_of(jobs: dict[str, list[Listed]], job_of_plugins: str) -> type[TyperGroup]:
    class Group(TyperGroup):
        def __init__(self, **settings: Any) -> None:
            super().__init__(**settings)
            _lay_out_all(self)
            self.commands = _Commands(jobs, job_of_plugins)  # type: ignore[assignment]

    return Group


class _Commands(Mapping[str, Any]):
    def __init__(self, jobs: dict[str, list[Listed]], job_of_plugins: str) -> None:
        self._own: _Loaders = {
            each.name: partial(_command, each.name, each.load, job, each.example)
            for job, listed in jobs.items()
            for each in listed
        }
        self._job_of_plugins = job_of_plugins
        self._loaded: dict[str, Any] = {}

    @cached_property
    def _all(self) -> _Loaders:
        """With those such as `campaign`, from a package that this one must not import."""
        from importlib.metadata import entry_points

        return self._own | {
            plugin.name: partial(_command, plugin.name, plugin.load, self._job_of_plugins)
            for plugin in entry_points(group="mer_catalogue.commands")
        }

    def __getitem__(self, name: str) -> Any:
        if name not in self._loaded:
            with suspend_gc():
                self._loaded[name] = (self._own.get(name) or self._all[name])()
        return self._loaded[name]

    def __iter__(self) -> Iterator[str]:
        """In Typer's order, with the groups last. This loads them all."""
        return iter(sorted(self._all, key=lambda name: isinstance(self[name], TyperGroup)))

    def __len__(self) -> int:
        return len(self._all)


def _command(name: str, load: Callable[[], Any], job: str, example: str | None = None) -> Any:
    holder = typer.Typer(pretty_exceptions_enable=False)
    if isinstance(loaded := load(), typer.Typer):
        holder.add_typer(loaded, name=name, rich_help_panel=job)
    else:
        epilog = example and f"Example: mer {name} {example}"
        holder.command(name, rich_help_panel=job, epilog=epilog)(loaded)
    command = typer.main.get_group(holder).commands[name]
    _lay_out_all(command)
    return command


def _lay_out_all(command: Any) -> None:
    lay_out(command)
    for child in getattr(command, "commands", {}).values():
        _lay_out_all(child)

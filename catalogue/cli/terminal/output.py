"""Prints the results of a batch in input order, with an error in the place of each bad graph."""

import json

import typer

from catalogue.cli.inputs import Item
from catalogue.cli.terminal.render import show_answer
from catalogue.cli.terminal.status import Status
from catalogue.core.errors import InputError
from catalogue.solvers.answers.answer import Answer

SAYS_NO, BAD_INPUT, OUT_OF_TIME = 1, 2, 3


class Output:
    def __init__(self, status: Status, *, as_json: bool) -> None:
        self._status = status
        self._as_json = as_json
        self._errors = 0

    def answer(self, answer: Answer) -> None:
        with self._status.result():
            if self._as_json:
                print(json.dumps(answer.to_dict()), flush=True)
            else:
                show_answer(answer)

    def error(self, item: Item, error: InputError) -> None:
        self._errors += 1
        self._status.say(f"{item.place}: {error}")
        if self._as_json:
            fields = {"input": item.text, "line": item.line, "error": str(error)}
            print(json.dumps(fields), flush=True)

    def finish(self) -> None:
        """End the command with the status for bad input, if there was any."""
        if self._errors and self._status.count:
            self._status.say(f"{self._status.count:,} answered, {self._errors:,} refused.")
        if self._errors:
            raise typer.Exit(BAD_INPUT)

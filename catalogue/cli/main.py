"""The `mer` command."""

import atexit
import errno
import gc
import io
import signal
import sys
from typing import Annotated

import typer

from catalogue.cli.loading import Listed, group_of
from catalogue.cli.terminal.output import BAD_INPUT, SAYS_NO
from catalogue.cli.terminal.status import say
from catalogue.core.errors import FalseClaimError, MerError
from catalogue.core.states.paulis import pauli_strings
from catalogue.core.version import __version__

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# The files that the user names, and those of a census, have messages of their own.
_WHERE_ROOM = (
    ". Make room for the standard output, for temporary files (TMPDIR) and for compiled kernels "
    "(NUMBA_CACHE_DIR), and run the command again"
)

# The commands by their job: where each is in `commands/`, and the arguments of its example.
_JOBS = {
    "Find the graph with the fewest edges": [
        Listed("lookup", "lookup", "'D~{' ring:8"),
        Listed("solve", "solve", "--file graph.txt"),
    ],
    "Explore states and their orbits": [
        Listed("listing", "names", "--json"),
        Listed("lookup", "describe", "steane"),
        Listed("search", "search", "--complete --qubits 7 --distance 3"),
        Listed("listing", "orbit", "ring:5"),
        Listed("compare", "equivalent", "'D~{' 'Ds_'"),
        Listed("compare", "minor", "'DhC' 'A_' --vertices 0,4"),
    ],
    "Build a state": [
        Listed("circuit", "circuit", "steane -o steane.qasm"),
        Listed("emitters", "emitters", "repeater:6 -o repeater.svg"),
        Listed("grgs", "grgs", "--repeater 4"),
    ],
    "Cite, check and draw an answer": [
        Listed("cite", "cite", "ring:8"),
        Listed("cite", "certificate", "ring:8 > certificate.json"),
        Listed("verify", "verify", "certificate.json"),
        Listed("cite", "draw", "complete:5 -o picture.svg"),
    ],
    "Make input for experiments": [
        Listed("listing", "random", "er -n 12"),
        Listed("solve", "mps", "ring:5 -o model.mps"),
    ],
    "Share and keep the catalogue": [
        Listed("serve", "serve", "--port 8080"),
        Listed("exchange", "export", "all.gz"),
        Listed("exchange", "import", "all.gz", attribute="import_"),
        Listed("db", "db", attribute="app"),
    ],
}

app = typer.Typer(
    cls=group_of(_JOBS, job_of_plugins="Work on many cores"),
    epilog="Start with `mer lookup ring:8`. `mer COMMAND --help` explains a command. "
    "The guide is in docs/guide/, and the Python package is `catalogue`.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"mer-catalogue {__version__}")
        raise typer.Exit


@app.callback()
def _mer(
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Find and certify minimum edge representatives (MERs) of graph states. A graph's orbit is all
    that local complementations (LC) turn it into, and an MER is a member with the fewest edges.
    """


def _shielded(arguments: list[str]) -> list[str]:
    """A space keeps Pauli strings such as -XX,+ZZ from being taken for options."""
    end = arguments.index("--") if "--" in arguments else len(arguments)
    own = [f" {word}" if word[:1] == "-" and pauli_strings(word) else word for word in arguments]
    return own[:end] + arguments[end:]


def main() -> None:
    # Python's last collections would go through every module, only to free memory.
    atexit.register(gc.freeze)
    # A large circuit is a million small objects, which frequent collections would go over in vain.
    gc.set_threshold(20_000)
    # End quietly when the reader of a pipe has seen enough. libpq guards its own sockets.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            app(_shielded(sys.argv[1:]), prog_name="mer")
        finally:
            sys.stdout.flush()
    except (MerError, OSError) as error:
        is_full = isinstance(error, OSError) and error.errno in _NO_ROOM and not error.filename
        say(f"mer: {error}{_WHERE_ROOM * is_full}")
        sys.exit(SAYS_NO if isinstance(error, FalseClaimError) else BAD_INPUT)

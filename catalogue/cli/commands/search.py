"""`mer search`."""

import json
from typing import Annotated, Any

import typer

from catalogue.cli import options
from catalogue.cli.filters import with_filters
from catalogue.cli.opening import open_catalogue, print_bound_source
from catalogue.cli.terminal.status import Status, say


@with_filters
def search(
    filters: dict[str, Any],
    complete: Annotated[
        bool, typer.Option("--complete", help="First compute what is missing, up to 10 qubits.")
    ] = False,
    fill: Annotated[
        bool, typer.Option("--fill", help="First compute the properties that stored orbits lack.")
    ] = False,
    sort: options.Sort = None,
    count: Annotated[bool, typer.Option("--count", help="Print only how many there are.")] = False,
    limit: Annotated[int | None, typer.Option(min=1, metavar="N", help="List at most N.")] = None,
    after: Annotated[
        str | None, typer.Option(metavar="PLACE", help="Go on where a --limit stopped.")
    ] = None,
    as_json: options.Json = False,
    database: options.DatabaseUrl = None,
    server: options.ServerUrl = None,
) -> None:
    """List the stored connected orbits that fit some filters, and say whether any are missing."""
    from catalogue.cli.terminal.listing import Listing
    from catalogue.service.coverage import advice_for_server, advice_for_user
    from catalogue.storage.filters import Filter, Order

    wanted, order = Filter.of(**filters), Order.of(sort)
    status = Status()
    with open_catalogue(database, server, status) as opened:
        with status:
            found = opened.search(
                **filters, sort=sort, complete=complete, fill=fill, after=after, limit=limit
            )
        if count:
            print(found.count())
        else:
            listing, listed = Listing([*wanted.properties, order.field]), 0
            for listed, entry in enumerate(found, 1):
                if listed == 1 and not as_json:
                    say(listing.header)
                print(json.dumps(entry.to_dict()) if as_json else listing.line(entry))
            if not listed and not as_json:
                say("No orbit fits." if found.complete else "No stored orbit fits.")
        largest = max(opened.complete_sizes(), default=1)
    if found.next is not None:
        say(f"There are more. Go on with --after {found.next}")
    advise = advice_for_server if opened.server else advice_for_user
    say(
        "\n".join(
            [found.note, *([] if found.complete else advise(wanted, order, largest, found.lacking))]
        )
    )
    print_bound_source(opened, with_properties=True)

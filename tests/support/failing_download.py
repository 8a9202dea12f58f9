"""`mer`, whose database shuts it out whenever a download asks for its second page of ten orbits."""

import sys

import psycopg
from psycopg.conninfo import conninfo_to_dict

from catalogue.cli.main import main
from catalogue.web import downloads
from catalogue.web.service import Service

_page = Service.page
_END = "SELECT pg_terminate_backend(pid, 900000) FROM pg_stat_activity WHERE datname = %s"


def page(service, wanted, order, cursor, size):
    if cursor is None:
        return _page(service, wanted, order, cursor, size)
    url = sys.argv[sys.argv.index("--database") + 1]
    name = conninfo_to_dict(url)["dbname"]
    with psycopg.connect(url, dbname="postgres", autocommit=True) as connection:
        connection.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        connection.execute(_END, [name])
        try:
            return _page(service, wanted, order, cursor, size)
        finally:
            connection.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")


if __name__ == "__main__":
    Service.page, downloads._PAGE = page, 10
    main()

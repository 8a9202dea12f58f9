"""`python -m catalogue` is the `mer` command."""

from catalogue.cli.main import main

if __name__ == "__main__":
    main()

"""`python -m fdsum` is the `fdsum` command."""

import sys

from fdsum.cli.main import main

if __name__ == "__main__":
    sys.exit(main())

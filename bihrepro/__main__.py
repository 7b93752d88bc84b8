"""`python -m bihrepro` is the `bihrepro` command."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())

"""`python -m swapbook` is the `swapbook` command."""

import sys

from swapbook._commands import main

if __name__ == "__main__":
    sys.exit(main())

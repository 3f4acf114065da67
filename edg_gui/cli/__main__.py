"""`python -m edg_gui.cli` is the `edg` command."""

import sys

from edg_gui.cli import main

if __name__ == "__main__":
    sys.exit(main())

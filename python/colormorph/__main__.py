"""`python -m colormorph` is the `colormorph` command."""

import sys

from colormorph._cli import main

if __name__ == "__main__":
    sys.exit(main())

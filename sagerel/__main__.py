"""``python -m sagerel`` is the ``sagerel`` command."""

import sys

from sagerel.cli import main

if __name__ == "__main__":
    sys.exit(main())

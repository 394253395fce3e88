"""Entry point of the ``sagerel`` command. It is outside the package, which needs Sage to load."""

import sys


def main() -> int:
    try:
        from sagerel import cli
    except ImportError as error:
        print(f"sagerel: error: {error}", file=sys.stderr)
        return 2
    return cli.main()

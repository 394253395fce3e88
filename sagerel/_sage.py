"""Initialise whichever Sage is installed. Must be imported before any ``sage.*`` module."""

import importlib
import shlex
import sys

# The extra [passagemath] of pyproject.toml.
PASSAGEMATH = tuple(
    f"passagemath-{part}>=10.8.11,!=10.8.12,!=10.8.13"
    for part in ("singular", "graphs", "plot", "frobby", "macaulay2")
)
_NO_SAGE = (
    "sagerel needs Sage, and this Python has none. Install the modular Sage (about 2 GB) with\n"
    f"    {shlex.join([sys.executable, '-m', 'pip', 'install', *PASSAGEMATH])}\n"
    "or, if you have SageMath, install sagerel there: in sagerel's source folder, run\n"
    "    sage -pip install .\n"
    "or, for a SageMath that belongs to the system, as on Debian,\n"
    "    /usr/bin/python3 -m venv --system-site-packages env && env/bin/pip install ."
)


def _initialise_sage() -> str:
    """Import Sage's start-up module and return its name."""
    for name in ("sage.all__sagemath_singular", "sage.all"):
        try:
            importlib.import_module(name)
        except ModuleNotFoundError as error:
            if error.name not in ("sage", name):
                raise
        else:
            return name
    # With this name, `python -m sagerel` prints the message without a traceback.
    raise ImportError(_NO_SAGE, name="sagerel")


SAGE_NAMESPACE = _initialise_sage()
# Sage's interfaces need this module, and only the main thread can load it.
importlib.import_module("cysignals.pysignals")

"""
A script that outlives the process that started it just long enough to clean up after it.

Each line on its input lists the process groups and folders that are in use. The input ends when
the parent does, even if the parent is killed.
"""

import contextlib
import json
import os
import shutil
import signal
import sys


def main() -> None:
    groups, folders = [], []
    for line in sys.stdin:
        with contextlib.suppress(ValueError):  # The parent may die in the middle of a line.
            groups, folders = json.loads(line)
    for group in groups:
        with contextlib.suppress(OSError):
            os.killpg(group, signal.SIGKILL)
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    main()

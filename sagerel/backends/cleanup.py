"""See to it that no engine process and no scratch folder outlives this process."""

import atexit
import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path


class _Guard:
    """Keeps the script ``guard.py`` informed of what this process would leave behind."""

    def __init__(self) -> None:
        self.groups: set[int] = set()
        self.folders: set[str] = set()
        self.lock = threading.RLock()
        self.process: subprocess.Popen[bytes] | None = None

    def inform(self) -> None:
        with self.lock:
            if self.process is None or self.process.poll() is not None:
                self.disconnect()
                self.process = subprocess.Popen(
                    [sys.executable, "-I", "-S", str(Path(__file__).with_name("guard.py"))],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    bufsize=0,
                    cwd="/",
                    start_new_session=True,
                )
            assert self.process.stdin is not None
            line = json.dumps([list(self.groups), list(self.folders)]) + "\n"
            with contextlib.suppress(BrokenPipeError):
                self.process.stdin.write(line.encode())

    def disconnect(self) -> None:
        if self.process is not None and self.process.stdin is not None:
            self.process.stdin.close()


_guard = _Guard()


def guard_group(pid: int) -> None:
    """Have the process group of the child ``pid`` killed when this process ends."""
    _guard.groups.add(pid)
    _guard.inform()


def kill_group(pid: int) -> None:
    """Kill the process group of the child ``pid``, if it is guarded. The caller reaps it."""
    if pid in _guard.groups:
        with contextlib.suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
        release_group(pid)


def release_group(pid: int) -> None:
    """Forget a child that has ended: the system may give its number to another process."""
    _guard.groups.discard(pid)
    _guard.inform()


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield a private folder, which is removed afterwards or when this process ends."""
    folder = tempfile.mkdtemp(prefix="sagerel-")
    try:
        _guard.folders.add(folder)
        _guard.inform()
        yield Path(folder)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        _guard.folders.discard(folder)
        _guard.inform()


def _leave_guard_to_parent() -> None:
    global _guard
    _guard.disconnect()
    if _guard.process is not None:
        _guard.process.returncode = 0  # It is not ours to wait for.
    _guard = _Guard()


def _dismiss_guard() -> None:
    _guard.disconnect()
    if _guard.process is not None:
        with contextlib.suppress(subprocess.TimeoutExpired):
            _guard.process.wait(2)


os.register_at_fork(after_in_child=_leave_guard_to_parent)
atexit.register(_dismiss_guard)

"""A Macaulay2 process behind Sage's interface, with our own ways of waiting and of ending it."""

import contextlib
import re
import shlex
from collections.abc import Callable
from typing import Any

import pexpect
from sage.interfaces.macaulay2 import PROMPT, Macaulay2

from sagerel.backends.cleanup import guard_group, kill_group, release_group
from sagerel.backends.processes import SECONDS_TO_START, failure, probe, supervise
from sagerel.errors import BackendError

_READY = re.compile(rb"sagerel is ready in (\d[\w.]*)")


class _Interface(Macaulay2):
    def __init__(self, command: str, on_spawn: Callable[[Any], None]) -> None:
        # -q leaves out the user's init.m2.
        super().__init__(command=f"{command} -q")
        self._on_spawn = on_spawn

    def _do_cleaner(self) -> bool:
        # Sage asks this between starting the process and waiting for its prompt. Its own cleaner
        # would let a forked child that exits kill the session of its parent.
        self._on_spawn(self._expect)
        return False

    def quit(self, verbose: bool = False) -> None:
        """Do nothing: Sage's way forks a process that lingers for seconds."""


class Terminal:
    """A running Macaulay2 that has executed ``setup``."""

    _spawn: Any = None

    def __init__(self, command: str, setup: str) -> None:
        self.location = command
        try:
            probe([*shlex.split(command), "--version"])
            self._interface = _Interface(command, self._adopt)
            self._interface.expect()
            self._spawn.sendline(setup)
            printed = self._await_prompt()
            # A program built for another processor may get this far, and die in its first sum.
            self._spawn.sendline("sagerelGreet();")
            ready = _READY.search(self._await_prompt())
            if ready is None:
                raise failure(command, printed.replace(setup.encode(), b""))
            self.version = ready[1].decode()
        except BaseException as error:
            self.kill()
            if isinstance(error, Exception) and not isinstance(error, BackendError):
                raise BackendError(f"{command} did not start: {str(error)[:100]}") from None
            raise

    def is_alive(self) -> bool:
        with contextlib.suppress(pexpect.ExceptionPexpect):
            if self._spawn.isalive():
                return True
        release_group(self.pid)
        return False

    def execute(self, command: str) -> bytes:
        try:
            self._spawn.sendline(command)
        except OSError:
            raise failure("Macaulay2", b"", self._exit_status()) from None
        supervise("Macaulay2", self.pid, lambda seconds: self._has_prompted(seconds, command))
        return self._printed(command)

    def kill(self) -> None:
        if self._spawn is not None:
            kill_group(self.pid)
            self._exit_status()
            self.disconnect()

    def disconnect(self) -> None:
        terminal = self._spawn.ptyproc
        terminal.closed = self._spawn.closed = True
        terminal.fileobj.close()

    def _adopt(self, spawn: Any) -> None:
        self._spawn, self.pid = spawn, spawn.pid
        spawn.timeout = SECONDS_TO_START
        spawn.use_poll = True
        guard_group(self.pid)

    def _await_prompt(self) -> bytes:
        if not self._has_prompted(SECONDS_TO_START, ""):
            raise BackendError(f"{self.location} did not start in {SECONDS_TO_START} s")
        return bytes(self._spawn.before)

    def _has_prompted(self, seconds: float, command: str) -> bool:
        event = self._spawn.expect_exact([PROMPT, pexpect.EOF, pexpect.TIMEOUT], timeout=seconds)
        if event == 1:
            raise failure("Macaulay2", self._printed(command), self._exit_status())
        return bool(event == 0)

    def _printed(self, command: str) -> bytes:
        """Return the output since ``command``, without the terminal's echo of it."""
        return bytes(self._spawn.before).replace(command.encode(), b"")

    def _exit_status(self) -> int:
        with contextlib.suppress(pexpect.ExceptionPexpect, ChildProcessError):
            self._spawn.wait()
        release_group(self.pid)
        return int(-(self._spawn.signalstatus or 0) or self._spawn.exitstatus or 0)

"""Singular, through Sage's libSingular in a child process."""

import json
import re
import subprocess
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from sagerel._sage import SAGE_NAMESPACE
from sagerel.backends.cleanup import scratch_folder
from sagerel.backends.processes import SECONDS_TO_START, Child, failure, read_answer, supervise
from sagerel.backends.protocol import Matrix, Rows
from sagerel.backends.session import SessionEngine
from sagerel.errors import BackendError

# The procedures are those of singular_procedures.lib. There are no duals or saturations, since
# Singular's quotient and intersect cut large exponents short without a word.
_COMMANDS = {
    "numerator": "writeModules(schreyerFrame(I), 0);",
    "betti": "writeModules(minimalResolution(I), 0);",
    "regularity": "writeModules(minimalResolution(I), 0);",
    "projective_dimension": "writeModules(minimalResolution(I), 0);",
    "resolution": "writeModules(minimalResolution(I), 1);",
    "height": "writeAnswer(heightOf(I));",
}
_TERM = re.compile(r"([+-]?)(?:(\d+)(?:/(\d+))?)?([^+-]*)")
_POWER = re.compile(r"x\((\d+)\)(?:\^(\d+))?")
_COMPONENT = re.compile(r"gen\((\d+)\)")


class Singular(SessionEngine):
    """Numerators, resolutions and heights by Singular."""

    name = "singular"
    title = "Singular"
    operations = frozenset(_COMMANDS)
    max_degree = 2**30
    max_variables = 32767
    max_characteristic = 2**31 - 1

    def _start(self) -> "_Worker":
        return _Worker()

    def _compute(self, operation: str, ideal: Matrix, characteristic: int, extra: Any) -> Any:
        n = ideal.shape[1]
        # Twice the largest exponent leaves room for the products on the way to an lcm.
        room = min(2 * int(ideal.max()), 2**31 - 1)
        script = [
            f"ring R = {characteristic}, (x(1..{n})), (dp, C, L({room}));",
            *_definition(ideal.tolist()),
            _COMMANDS[operation],
        ]
        with scratch_folder() as folder:
            (folder / "script").write_text("\n".join(script) + "\n")
            with self._running() as session:
                printed = session.execute(str(folder / "script"))
                if not (folder / "answer").exists():
                    raise failure(self.title, printed)
            return _parse(operation, read_answer(self.title, folder / "answer"), n)


class _Worker(Child):
    """The process that runs ``singular_worker.py``."""

    def __init__(self) -> None:
        script = Path(__file__).with_name("singular_worker.py")
        search_path = [str(Path(entry).absolute()) for entry in sys.path]
        super().__init__(
            [sys.executable, "-P", str(script), SAGE_NAMESPACE, *search_path],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
        )
        try:
            give_up = time.monotonic() + SECONDS_TO_START
            while not self._has_answered(1):
                if time.monotonic() > give_up:
                    raise BackendError(f"Singular did not start in {SECONDS_TO_START} s")
        except BaseException:
            self.kill()
            raise
        digits = self.output[:-1].split()[-1].decode()
        self.version = ".".join(digits[:3]) + (f"p{int(digits[3:])}" if int(digits[3:]) else "")
        self.location = f"libSingular in {sys.executable}"

    def is_alive(self) -> bool:
        if self.process.poll() is None:
            return True
        self.wait()
        return False

    def execute(self, command: str) -> bytes:
        assert self.process.stdin is not None
        self.output = b""
        try:
            self.process.stdin.write(json.dumps(command).encode() + b"\n")
        except BrokenPipeError:
            raise failure("Singular", b"", self.wait()) from None
        supervise("Singular", self.pid, self._has_answered)
        return self.output[:-1]

    def _has_answered(self, seconds: float) -> bool:
        if self.read(seconds):
            raise failure("Singular", self.output, self.wait())
        return self.output.endswith(b"\0")


def _definition(rows: Rows) -> Iterable[str]:
    # One statement a generator, from the last: Singular reads a long list in quadratic time.
    yield "ideal I;"
    for index in range(len(rows), 0, -1):
        powers = (f"var({v + 1})^{e}" for v, e in enumerate(rows[index - 1]) if e)
        yield f"I[{index}] = {'*'.join(powers)};"


def _parse(operation: str, answer: str, n: int) -> Any:
    if operation == "height":
        return int(answer)
    shifts, entries = _parse_modules(answer.split(), n)
    if operation == "numerator":
        return [[(-1) ** i, *shift] for i, module in enumerate(shifts) for shift in module]
    if operation == "regularity":
        return max(sum(shift) - i for i, module in enumerate(shifts) for shift in module)
    if operation == "projective_dimension":
        return len(shifts) - 1
    return shifts if operation == "betti" else (shifts, entries)


def _parse_modules(lines: list[str], n: int) -> tuple[list[Rows], list[Rows]]:
    """Return the shifts and entries of maps whose columns read like ``x(1)*gen(2)-gen(3)``."""
    shifts: list[Rows] = []
    entries: list[Rows] = []
    # Singular's numbers count the zero columns too.
    targets = {1: (0, [0] * n)}
    for line in lines:
        sources: dict[int, tuple[int, list[int]]] = {}
        entries.append([])
        for number, vector in enumerate(line.split(","), start=1):
            if vector == "0":
                continue
            column = len(sources)
            for sign, top, bottom, factors in _TERM.findall(vector)[:-1]:
                component = _COMPONENT.search(factors)
                row, shift = targets[int(component[1]) if component else 1]
                if number not in sources:
                    sources[number] = (column, _times(shift, factors))
                entries[-1].append([row, column, int(sign + (top or "1")), int(bottom or 1)])
        shifts.append([shift for _, shift in sources.values()])
        targets = sources
    return shifts, entries


def _times(exponents: list[int], monomial: str) -> list[int]:
    product = exponents.copy()
    for variable, power in _POWER.findall(monomial):
        product[int(variable) - 1] += int(power or 1)
    return product

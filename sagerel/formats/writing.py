"""Writing systems, ideals and probabilities, in the format that a file's suffix names."""

from collections.abc import Collection, Iterator
from typing import Any

from sagerel._arguments import one_of
from sagerel.algebra.ideal_base import IdealBase
from sagerel.formats.csv_probabilities import probabilities_csv
from sagerel.formats.csv_tables import system_csv
from sagerel.formats.files import SUFFIXES, FilePath, file_name, suffix_of, write_atomically
from sagerel.formats.json_probabilities import probabilities_data
from sagerel.formats.json_systems import ideal_data, system_data
from sagerel.formats.json_text import document_bytes
from sagerel.formats.scripts import LANGUAGES, ideal_script, system_script
from sagerel.reliability.laws import read_any_laws
from sagerel.reliability.system_base import SystemBase


def write_system(system: SystemBase, path: FilePath, p: Any, format: str | None) -> None:
    format = _format(path, format, ("json", "csv", *LANGUAGES), "a system")
    if format in LANGUAGES:
        content = system_script(system, format, p, "paths").encode()
    elif format == "csv":
        if p is not None:
            raise ValueError("a structure table has no place for p; use write_probabilities")
        content = system_csv(system)
    elif p is None:
        content = document_bytes(system=system_data(system))
    else:
        p = list(p) if isinstance(p, Iterator) else p
        read_any_laws(p, system._components, system.max_states())
        content = document_bytes(system=system_data(system), probabilities=probabilities_data(p))
    write_atomically(path, content)


def write_ideal(ideal: IdealBase, path: FilePath, format: str | None) -> None:
    format = _format(path, format, ("json", *LANGUAGES), "an ideal")
    if format in LANGUAGES:
        write_atomically(path, ideal_script(ideal, format).encode())
    else:
        write_atomically(path, document_bytes(ideal=ideal_data(ideal)))


def write_probabilities(p: Any, path: FilePath, *, format: str | None = None) -> None:
    """
    Write ``p`` to a file from which :func:`read_probabilities` reads it again.

    Rationals stay exact, and floats keep every bit. The file is replaced in one step.

    INPUT:

    - ``p`` -- as for :meth:`CoherentSystem.reliability`, with rationals or floats. CSV takes a list
      or a dict by label
    - ``path`` -- the file
    - ``format`` -- ``'json'`` or ``'csv'``; by default what the suffix says, or else JSON

    EXAMPLES::

        sage: from sage.misc.temporary_file import tmp_filename
        sage: path = tmp_filename(ext='.csv')
        sage: write_probabilities({'pump': Distribution.at_least([0.9, 0.8])}, path)
        sage: from pathlib import Path
        sage: print(Path(path).read_text())
        component,P(>=1),P(>=2)
        pump,0.9,0.8
    """
    if _format(path, format, ("json", "csv"), "p") == "csv":
        write_atomically(path, probabilities_csv(p))
    else:
        write_atomically(path, document_bytes(probabilities=probabilities_data(p)))


def _format(path: FilePath, format: str | None, offered: Collection[str], what: str) -> str:
    if format is not None:
        return one_of(format, "format", offered)
    suffix = suffix_of(file_name(path))
    format = SUFFIXES.get(suffix, "json")
    if format not in offered:
        suffixes = ", ".join(suffix for suffix, name in SUFFIXES.items() if name in offered)
        hint = "; Sage's save() writes those" if format == "sobj" else ""
        raise ValueError(f"{what} is written as {suffixes}, not as {suffix}{hint}")
    return format

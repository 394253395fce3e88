"""Build the kernels: each ``sagerel/kernels/*.pyx`` is one C++ extension."""

import os
import re
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

KERNELS = Path("sagerel/kernels")


def headers_of(source: Path) -> set[Path]:
    """Return the headers that ``source`` names, directly or through other headers."""
    found: set[Path] = set()
    pending = [source]
    while pending:
        names = re.findall(r'"(\w+\.hpp)"', pending.pop().read_text())
        new = {KERNELS / name for name in names} - found
        found |= new
        pending.extend(new)
    return found


def extension(source: Path) -> Extension:
    return Extension(
        f"sagerel.kernels.{source.stem}",
        [str(source)],
        language="c++",
        include_dirs=[str(KERNELS)],
        depends=sorted(map(str, headers_of(source) | {KERNELS / "runtime.hpp"})),
        # No -march flag: a wheel must run on every CPU of its platform.
        extra_compile_args=["-std=c++17", "-O2", "-g0", *os.getenv("SAGEREL_CXXFLAGS", "").split()],
    )


# SAGEREL_KERNELS="diagram janet" rebuilds only those.
wanted = os.getenv("SAGEREL_KERNELS", "").split()
sources = [path for path in sorted(KERNELS.glob("*.pyx")) if not wanted or path.stem in wanted]

setup(
    packages=find_packages(include=["sagerel", "sagerel.*"]),
    ext_modules=cythonize(
        [extension(source) for source in sources],
        compiler_directives={"language_level": 3, "cdivision": True},
    ),
)

"""Resolve the given extras of this project, and pin every version in ``constraints.txt``."""

import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).absolute().parents[1]
HEADER = "# The versions that the Makefile installs. Written by `make lock`.\n"


def resolve(pip: list[str], requirements: list[str]) -> dict[str, str]:
    command = [*pip, "install", "--dry-run", "--ignore-installed", "--quiet", "--report", "-"]
    report = subprocess.run([*command, *requirements], check=True, stdout=subprocess.PIPE).stdout
    chosen = (item["metadata"] for item in json.loads(report)["install"])
    return {re.sub(r"[._]", "-", each["name"].lower()): each["version"] for each in chosen}


def main(extras: list[str]) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    requirements = project["build-system"]["requires"] + project["project"]["dependencies"]
    for extra in extras:
        requirements += project["project"]["optional-dependencies"][extra]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        pip = [os.path.join(folder, "bin", "pip"), "--disable-pip-version-check"]
        subprocess.run([*pip, "install", "--quiet", "pip>=26"], check=True)
        # passagemath's requirement on gmpy2 allows pre-releases, which makes pip take one.
        versions = resolve(pip, ["--only-final=gmpy2", *requirements])
    pins = "".join(f"{name}=={versions[name]}\n" for name in sorted(versions))
    (ROOT / "constraints.txt").write_text(HEADER + pins)


if __name__ == "__main__":
    main(sys.argv[1].split(","))

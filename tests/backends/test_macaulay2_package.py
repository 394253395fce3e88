"""The Macaulay2 package by itself, in a Macaulay2 of its own."""

import os
import re
import shlex
import subprocess

from sagerel.backends import engine
from sagerel.backends.macaulay2 import package_file, string_literal


def run_alone(code, folder):
    load = f"FileName => {string_literal(package_file())}, LoadDocumentation => true"
    script = folder / "script.m2"
    script.write_text(f'P = loadPackage("AlgebraicReliability", {load});\n{code}\n')
    command = [*shlex.split(engine("macaulay2").location()), "--script", script]
    environment = os.environ | {"HOME": str(folder), "TMPDIR": str(folder)}
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout + result.stderr


def test_check_passes(tmp_path):
    printed = run_alone("check P", tmp_path)
    ran = set(re.findall(r"check\((\d+),", printed))
    assert len(ran) == package_file().read_text().count("TEST ///") > 0


def test_every_export_is_documented_and_the_examples_run(tmp_path):
    text = package_file().read_text()
    exported = re.findall(r'"(\w+)"', text.partition("export {")[2].partition("}")[0])
    keys = " ".join(re.findall(r"  Key\n(.*?)  Headline", text, flags=re.DOTALL)).split()
    assert exported
    assert set(exported) <= set(keys)
    examples = re.findall(r"    Example\n((?:      .*\n)+)", text)
    assert run_alone("".join(examples) + 'print "finished"', tmp_path).endswith("finished\n")

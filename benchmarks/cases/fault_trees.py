"""The top event of each coherent Open-PSA file in the folder of ``--fault-trees``, beside SCRAM."""

import math
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from xml.etree import ElementTree

from harness import Case, Missing, Side, Timed, Total

TINY_TREE = """<opsa-mef><define-fault-tree name="tiny">
<define-gate name="top"><or><basic-event name="a"/><basic-event name="b"/></or></define-gate>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.1"/></define-basic-event>
</define-fault-tree></opsa-mef>"""


def on_tiny_tree(function):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tiny.xml")
        path.write_text(TINY_TREE)
        return function(path)


def ours(path):
    from sagerel import read_open_psa

    def top_event(path):
        system, p = read_open_psa(path)
        return system.unreliability(p)

    on_tiny_tree(top_event)
    return lambda: top_event(path)


def run_scram(path):
    """Return the report and the seconds. Order 1 spares SCRAM the listing of the cut sets."""
    command = ["scram", "--bdd", "--probability", "true", "--limit-order", "1", str(path)]
    began = time.perf_counter()
    report = subprocess.run(command, capture_output=True, check=True).stdout
    return report, time.perf_counter() - began


def scram(path):
    if shutil.which("scram") is None:
        raise Missing("scram is not installed")
    start_up = on_tiny_tree(lambda tiny: statistics.median(run_scram(tiny)[1] for _ in range(5)))

    def top_event():
        report, seconds = run_scram(path)
        root = ElementTree.fromstring(report)
        # On a small tree the difference is mostly noise, and SCRAM's own clock bounds it below.
        analysis = sum(float(part.text) for part in root.find(".//calculation-time"))
        probability = float(root.find(".//sum-of-products").get("probability"))
        return Timed(probability, max(seconds - start_up, analysis))

    return top_event


def agree_to_six_digits(ours, theirs):
    return math.isclose(ours, theirs, rel_tol=1e-5)


def cases(options):
    if options.fault_trees is None:
        return
    for path in sorted(options.fault_trees.glob("*.xml")):
        if not re.search(rb"<(not|xor|nand|nor|iff|imply)\b", path.read_bytes()):
            yield Case(
                f"tree {path.stem}",
                Side(ours, path),
                peers={"SCRAM": Side(scram, path)},
                target=1 / 3,
                agree=agree_to_six_digits,
            )
    yield Total("all trees", "tree ", target=1)

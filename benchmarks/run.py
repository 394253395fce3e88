"""Measure sagerel beside its peers, and print the results as Markdown."""

import argparse
import contextlib
import os
import platform
import sys
from pathlib import Path

import psutil
from harness import Case, Side, Total, load_cases
from measure import Measurement, measure
from report import Area

import sagerel


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("filters", nargs="*", help="run the cases whose 'area/name' contains one of these")
    add("--list", action="store_true", help="only name the cases")
    add("--fault-trees", type=Path, metavar="FOLDER", help="a folder of Open-PSA files")
    add("--repeats", type=int, default=3, help="runs of each side, fewer if it is slow (3)")
    add("--timeout", type=float, metavar="SECONDS", help="for each run, in place of the case's")
    add("--memory", type=float, default=8, metavar="GB", help="for each run (8)")
    add("--output", type=Path, metavar="FILE", help="write the Markdown here too")
    add("--cases", type=Path, metavar="FOLDER", default=Path(__file__).with_name("cases"))
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error(f"--repeats must be at least 1, not {options.repeats}")
    if options.fault_trees is not None and not options.fault_trees.is_dir():
        parser.error(f"--fault-trees must be a folder, not {options.fault_trees}")
    return options


def run_area(path: Path, options: argparse.Namespace) -> Area:
    area = Area(path.stem)
    # A slow peer that several cases share, as one object, is measured once.
    measured: dict[Side, Measurement] = {}
    for case in load_cases(path, options):
        title = f"{path.stem}/{case.name}"
        if isinstance(case, Total):
            row = area.add_total(case)
        elif options.filters and not any(f.lower() in title.lower() for f in options.filters):
            continue
        elif options.list:
            print(title)
            continue
        else:
            timeout = options.timeout or case.timeout
            runs = {}
            for name, side in case.sides().items():
                if side not in measured:
                    measured[side] = measure(path, case.name, name, timeout, options)
                runs[name] = measured[side]
            row = (
                area.add_case(case, runs) if isinstance(case, Case) else area.add_growth(case, runs)
            )
        if row:
            print("  ".join(cell for cell in row if cell), file=sys.stderr, flush=True)
    return area


def machine() -> str:
    processor = platform.machine()
    with contextlib.suppress(OSError, IndexError):
        processor = Path("/proc/cpuinfo").read_text().split("model name")[1].split("\n")[0]
    return (
        f"sagerel {sagerel.__version__}, Python {platform.python_version()}, {platform.system()}; "
        f"{processor.strip().lstrip(': ')}, {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GB. The ratio is the median time of the "
        "fastest peer over that of sagerel. Memory is the peak above the level after start-up."
    )


def main() -> int:
    options = parse_options()
    areas = [run_area(path, options) for path in sorted(options.cases.glob("[!_]*.py"))]
    if options.list:
        return 0
    tables = [area.markdown() for area in areas if area.comparisons or area.growths]
    if not tables:
        print("no case matches; see --list", file=sys.stderr)
        return 2
    text = "\n\n".join([machine(), *tables]) + "\n"
    print(text, end="")
    if options.output:
        options.output.write_text(text)
    return 0 if all(area.is_sound for area in areas) else 1


if __name__ == "__main__":
    sys.exit(main())

"""Sage's Jupyter kernel, made to start also where only parts of passagemath are installed."""

import importlib
import importlib.util
import runpy
import sys
import types

_PARTS = ("repl", "singular", "graphs", "plot")


def main() -> None:
    # The kernel takes its names from this module, which comes only with all of Sage.
    name = "sage.all_cmdline"
    if importlib.util.find_spec(name) is None:
        sys.modules[name] = stand_in = types.ModuleType(name)
        for part in (f"sage.all__sagemath_{part}" for part in _PARTS):
            if importlib.util.find_spec(part) is not None:
                names = vars(importlib.import_module(part))
                vars(stand_in).update((k, v) for k, v in names.items() if not k.startswith("_"))
    runpy.run_module("sage.repl.ipython_kernel", run_name="__main__")


if __name__ == "__main__":
    main()

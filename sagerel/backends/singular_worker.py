"""
The script in which libSingular runs: out of memory, it ends its process without an exception.

The arguments are Sage's start-up module and the parent's ``sys.path``. Each line of input is the
JSON of the path of a Singular script. Everything printed goes to the error stream, where a NUL
byte says that the start or the script has succeeded.
"""

import importlib
import json
import os
import sys


def main() -> None:
    os.dup2(2, 1)
    sys.path[:] = sys.argv[2:]
    importlib.import_module(sys.argv[1])
    from sage.libs.singular.function import lib, singular_function

    lib(os.path.join(os.path.dirname(os.path.abspath(__file__)), "singular_procedures.lib"))
    run = singular_function("runScript")
    os.write(2, b"\n%d\0" % singular_function("singularVersion")())
    for line in sys.stdin:
        # Scripts name files in the working directory only, so no path has to be quoted.
        folder, name = os.path.split(json.loads(line))
        os.chdir(folder)
        run("./" + name)
        os.write(2, b"\0")


if __name__ == "__main__":
    main()

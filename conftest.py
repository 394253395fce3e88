"""Run the ``sage:`` examples of docstrings, of the README and of the manual under pytest."""

import ast
import contextlib
import doctest
import importlib
import io
import re
import sys
from pathlib import Path

import pytest

import sagerel
from sagerel._sage import SAGE_NAMESPACE

ROOT = Path(__file__).parent
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
PROMPT = re.compile(r"^\s*sage: ", re.MULTILINE)


def pytest_collect_file(file_path, parent):
    in_source = file_path.suffix == ".py" and ROOT / "sagerel" in file_path.parents
    in_manual = file_path.suffix in (".md", ".rst") and "_build" not in file_path.parts
    if (in_source or in_manual) and PROMPT.search(file_path.read_text()):
        return ExampleFile.from_parent(parent, path=file_path)
    return None


class ExampleFile(pytest.File):
    def collect(self):
        text = self.path.read_text()
        if self.path.suffix != ".py":
            # A page is one session. A closing fence must not be read as expected output.
            page = re.sub(r"^\s*?```.*$", "", text, flags=re.MULTILINE)
            yield Examples.from_parent(self, name="examples", text=page, line=0)
            return
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
                docstring = ast.get_docstring(node, clean=False)
                if docstring and PROMPT.search(docstring):
                    name, line = getattr(node, "name", "module"), node.body[0].lineno - 1
                    yield Examples.from_parent(self, name=name, text=docstring, line=line)


class ExampleFailure(Exception):
    pass


class Examples(pytest.Item):
    def __init__(self, *, text, line, **kwargs):
        super().__init__(**kwargs)
        self.text, self.line = text, line

    def runtest(self):
        from sage.repl.preparse import preparse

        namespace = {"__name__": "__main__"}
        for module in (importlib.import_module(SAGE_NAMESPACE), sagerel):
            exec(f"from {module.__name__} import *", namespace)
        text = re.sub(r"^( *)sage: ", r"\1>>> ", self.text, flags=re.MULTILINE)
        text = re.sub(r"^( *)\.\.\.\.:", r"\1...", text, flags=re.MULTILINE)
        test = doctest.DocTestParser().get_doctest(
            text, namespace, self.name, str(self.path), self.line
        )
        for example in test.examples:
            example.source = preparse(example.source) + "\n"
        report = io.StringIO()
        with sage_display():
            outcome = doctest.DocTestRunner(Checker(), optionflags=FLAGS).run(
                test, out=report.write
            )
        if outcome.failed:
            raise ExampleFailure(report.getvalue())

    def repr_failure(self, excinfo):
        if isinstance(excinfo.value, ExampleFailure):
            return str(excinfo.value)
        return super().repr_failure(excinfo)

    def reportinfo(self):
        return self.path, self.line, f"examples of {self.name}"


class Checker(doctest.OutputChecker):
    """Sage's prompt prints an exception without its module."""

    def check_output(self, want, got, optionflags):
        return super().check_output(want, re.sub(r"^sagerel\.errors\.", "", got), optionflags)


@contextlib.contextmanager
def sage_display():
    """Print values as Sage's prompt does. The doctest runner installs ``__displayhook__``."""
    from sage.repl.display.pretty_print import SagePrettyPrinter

    def display(value):
        if value is not None:
            printer = SagePrettyPrinter(sys.stdout, 79, "\n")
            printer.pretty(value)
            printer.flush()
            print()

    original, sys.__displayhook__ = sys.__displayhook__, display
    try:
        yield
    finally:
        sys.__displayhook__ = original

"""Sphinx settings. ``reference.rst`` is a template, filled with what sagerel exports."""

import inspect
import re

import jinja2
from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers.python import PythonLexer
from pygments.token import Generic, Text

import sagerel
from sagerel._pickling import _MODULE_OF_KIND

project = "sagerel"
author = "The sagerel developers"
copyright = author
release = sagerel.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc"]
exclude_patterns = ["_build", ".ipynb_checkpoints"]
html_theme = "furo"
html_title = f"sagerel {release}"
highlight_language = "text"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
# As in Sage's manual, single backquotes hold mathematics.
default_role = "math"
add_module_names = False
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"

# Results that users get, beside the exported classes and those that have a stored form.
OTHER_RESULTS = ()


class SessionLexer(RegexLexer):
    """Plain text, with what follows a Sage prompt coloured as Python."""

    tokens = {  # noqa: RUF012
        "root": [
            (r"(sage: |\.\.\.\.: )(.*\n)", bygroups(Generic.Prompt, using(PythonLexer))),
            (r".*\n", Text),
        ]
    }


def fill_reference(app, name, source):
    if name != "reference":
        return
    exported = {name: getattr(sagerel, name) for name in sorted(sagerel.__all__)}
    results = [
        f"{module}.{kind}" for kind, module in _MODULE_OF_KIND.items() if kind not in exported
    ]
    source[0] = jinja2.Template(source[0]).render(
        classes=[name for name, value in exported.items() if inspect.isclass(value)],
        functions=[name for name, value in exported.items() if inspect.isfunction(value)],
        modules={n: value.__name__ for n, value in exported.items() if inspect.ismodule(value)},
        results=sorted([*results, *OTHER_RESULTS], key=lambda path: path.rpartition(".")[2]),
    )


def skip_foreign_member(app, what, name, member, skip, options):
    """Leave out what is inherited from Sage or from Python."""
    origin = getattr(member, "__module__", None) or ""
    return None if re.match(r"sagerel\b", origin) or isinstance(member, property) else True


def setup(app):
    app.add_lexer("text", SessionLexer)
    app.connect("source-read", fill_reference)
    app.connect("autodoc-skip-member", skip_foreign_member)

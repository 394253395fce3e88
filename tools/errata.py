"""Write doc/errata.md from the examples in sagerel/published/data."""

import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from sagerel.published.reader import Claim, Corpus, Example, read_corpus

PAGE = Path(__file__).parent.parent / "doc" / "errata.md"
INTRODUCTION = """\
<!-- Written by tools/errata.py from sagerel/published/data. Edit the data, not this page. -->

# Errata

These are the places where the papers that sagerel follows are wrong or can be read in two ways.
[`sagerel verify`](verification.md) recomputes each value in the tables below, and fails if the
print is right or the correction wrong. A false formula or statement is shown on an example, where
"printed" is what it gives. Betti numbers and regularity are those of the ideal I, not of R/I.

The papers were read as text extracted from their files, so a slip of one character may come from
the extraction."""


def page(corpus: Corpus) -> str:
    blocks = [INTRODUCTION]
    for paper, citation in corpus.citations.items():
        if parts := list(_paper(corpus, paper)):
            blocks += [f"## {_prose(citation)}", *parts]
    return "\n\n".join(blocks) + "\n"


def _paper(corpus: Corpus, paper: str) -> Iterator[str]:
    examples = [example for example in corpus.examples if example.paper == paper]
    for example in examples:
        yield from _misprints(example)
    lists = {
        "Corrected statements": [
            (t.place, t.correction) for t in corpus.theorems if t.paper == paper
        ],
        "Readings that reproduce the print": [(e.place, e.note) for e in examples],
        "Not checkable": [(u.place, u.reason) for u in corpus.unchecked if u.paper == paper],
    }
    for heading, items in lists.items():
        if lines := [f"- **{_prose(place)}.** {_prose(text)}" for place, text in items if text]:
            yield f"### {heading}"
            yield "\n".join(lines)


def _misprints(example: Example) -> Iterator[str]:
    wrong = [claim for claim in example.claims if claim.correct is not None]
    if wrong:
        yield f"### {_prose(example.place)}"
    for explanation, claims in groupby(wrong, key=lambda claim: claim.explanation):
        yield _prose(explanation)
        yield "\n".join(["| Value | Printed | Right |", "|---|---|---|", *map(_row, claims)])


def _row(claim: Claim) -> str:
    right = claim.difference(claim.correct) or claim.show(claim.correct)
    return f"| {_prose(claim.title)} | {_prose(claim.show(claim.printed))} | {_prose(right)} |"


def _prose(text: str) -> str:
    """Keep Markdown from reading a formula as markup."""
    return re.sub(r"([\\`*|$\[\]]|<(?![ =])|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", text)


if __name__ == "__main__":
    PAGE.write_text(page(read_corpus()), encoding="utf-8")

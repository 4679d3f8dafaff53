"""A lesson as a page of the report.

A cell's tag decides what is folded: `plot` its code, `solution` and `folded` all of it.
"""

import re
from itertools import groupby

from .lesson import Cell, Lesson, raw

FOLDS = {"solution": "Solution", "folded": "Show the whole table"}


def with_citations(text: str, bibliography: str) -> str:
    """Links "Author (year)" in prose to its entry."""
    for anchor, citation in re.findall(r"^\{#([\w-]+)\}\n\*\*(.+?)\.\*\*", bibliography, re.MULTILINE):
        text = re.sub(
            rf"^(?!#)(.*?){re.escape(citation)}",
            rf'\1<a href="bibliography.html#{anchor}">{citation}</a>',
            text,
            flags=re.MULTILINE,
        )
    return text


def fold_of(cell: Cell) -> str | None:
    return next((summary for tag, summary in FOLDS.items() if tag in cell.tags), None)


def code_blocks(cell: Cell) -> list[str]:
    listing = [f"``````rust\n{cell.source}\n``````"]
    if fold_of(cell) is None:
        opening = '<details class="code" open><summary>Code</summary>'
        if "plot" in cell.tags:
            opening = '<details class="plot"><summary>The code behind this</summary>'
        listing = [raw(opening), *listing, raw("</details>")]
    return [*listing, *map(raw, cell.outputs)]


def tools(name: str) -> str:
    links = [
        f'<a href="slides/{name}.html">Slides</a>',
        f'<a href="downloads/{name}.ipynb" download>Notebook</a>',
        f'<a href="students/{name}.ipynb" download>Notebook without solutions</a>',
    ]
    button = '<button type="button" disabled>Hide all code</button>'
    return raw(f'<div class="page-tools">{button}{"".join(links)}</div>')


def page(lesson: Lesson, bibliography: str) -> str:
    blocks: list[str] = []
    # The cells of one solution share a fold.
    for fold, cells in groupby(lesson.cells, fold_of):
        inside: list[str] = []
        for cell in cells:
            if cell.is_code:
                inside += code_blocks(cell)
            else:
                inside.append(with_citations(lesson.prose(cell.source), bibliography))
        if fold:
            inside = [raw(f'<details class="solution"><summary>{fold}</summary>'), *inside, raw("</details>")]
        blocks += inside
    title, _, opening = blocks[0].partition("\n")
    return "\n\n".join([title, tools(lesson.name), opening, *blocks[1:]]) + "\n"

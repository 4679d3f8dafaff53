"""An executed notebook as a Markdown page, with numbered figures and tables.

A code cell's metadata may give it a `label`, and `[any words](#label)` in the prose then becomes
"Figure 2.3". A cell tagged `solution` or `folded` is closed until the reader opens it.
"""

import html
import re
from collections import Counter
from dataclasses import dataclass, field

from nbformat import NotebookNode

from . import BuildError

FOLDS = {"solution": "Solution", "folded": "Show the whole table"}


def raw(markup: str) -> str:
    """On one line, so that no text inside it can end the block."""
    one_line = "&#10;".join(markup.splitlines())
    return f"```{{raw}} html\n<!-- -->{one_line}\n```"


@dataclass
class Lesson:
    name: str
    downloads: dict[str, str] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)
    numbers: dict[str, str] = field(default_factory=dict)

    def render(self, notebook: NotebookNode) -> str:
        blocks = [self.code(cell) if cell.cell_type == "code" else "" for cell in notebook.cells]
        for index, cell in enumerate(notebook.cells):
            if cell.cell_type == "markdown":
                blocks[index] = re.sub(r"\[[^\]]*\]\(#([\w-]+)\)", self.reference, cell.source)
                blocks[index] = re.sub(r"(\]\([\w-]+)\.ipynb\)", r"\1.md)", blocks[index])
        title, _, opening = blocks[0].partition("\n")
        link = f'<a href="downloads/{self.name}.ipynb" download>Download this notebook</a>'
        tools = raw(f'<div class="page-tools"><button type="button">Hide all code</button>{link}</div>')
        return "\n\n".join([title, tools, opening, *blocks[1:]]) + "\n"

    def reference(self, link: re.Match[str]) -> str:
        if link[1] not in self.numbers:
            raise BuildError(f"{self.name}.ipynb links to #{link[1]}, but no figure or table has that label.")
        return f'<a href="#{link[1]}">{self.numbers[link[1]]}</a>'

    def code(self, cell: NotebookNode) -> str:
        listing = f"``````rust\n{cell.source}\n``````"
        outputs = [raw(self.output(output, cell.metadata.get("label"))) for output in cell.outputs]
        for tag in set(cell.metadata.get("tags", [])) & set(FOLDS):
            blocks = [
                raw(f'<details class="solution"><summary>{FOLDS[tag]}</summary>'),
                listing,
                *outputs,
                raw("</details>"),
            ]
            return "\n\n".join(blocks)
        return "\n\n".join(
            [raw('<details class="code" open><summary>Code</summary>'), listing, raw("</details>"), *outputs]
        )

    def output(self, output: NotebookNode, label: str | None) -> str:
        data = output.get("data", {})
        markup: str = data.get("text/html", "")
        if not markup:
            return (
                f'<pre class="output">{html.escape(output.get("text") or data.get("text/plain", ""))}</pre>'
            )
        if not markup.startswith("<figure"):
            return markup
        kind = "Table" if "text/csv" in data else "Figure"
        self.counts[kind] += 1
        number = f"{kind} {int(self.name.split('-')[0])}.{self.counts[kind]}"
        slug = re.sub(r"\W", "-", number.lower())
        self.numbers[label or slug] = number
        if kind == "Table":
            self.downloads[f"{slug}.csv"] = data["text/csv"] + "\n"
            target = f'href="downloads/{slug}.csv" download aria-label="{number} as CSV"'
            link = f'<a class="download" {target}>CSV</a>'
            markup = markup.replace("</figcaption>", f" {link}</figcaption>", 1)
        markup = markup.replace("<figure", f'<figure id="{label or slug}"', 1)
        return markup.replace("<figcaption>", f"<figcaption><b>{number}.</b> ", 1)

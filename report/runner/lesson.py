"""An executed notebook, with its figures and tables numbered and its prose linked to them.

A code cell's metadata may give it a `label`. `[any words](#label)` in the prose then becomes
"any words (Figure 2.3)".
"""

import html
import re
from collections import Counter
from dataclasses import dataclass

from nbformat import NotebookNode

from . import BuildError

REFERENCE = re.compile(r"\[([^\]]*)\]\(#([\w-]+)\)")
EQUATION = re.compile(r"^\$\$(.+?)\$\$ *$", re.DOTALL | re.MULTILINE)


def raw(markup: str) -> str:
    """HTML for Sphinx to pass on. It is put on one line, so that no text inside can end the block."""
    one_line = "&#10;".join(markup.splitlines())
    return f"```{{raw}} html\n<!-- -->{one_line}\n```"


def display_equation(found: re.Match[str]) -> str:
    """Sphinx would wrap an equation of several lines in an environment that forbids its number."""
    return f"```{{math}}\n:nowrap:\n\n\\[{' '.join(found[1].split())}\\]\n```"


@dataclass(frozen=True)
class Cell:
    is_code: bool
    source: str
    tags: frozenset[str]
    label: str | None
    # As HTML.
    outputs: list[str]


class Lesson:
    def __init__(self, name: str, notebook: NotebookNode, downloads_folder: str = "downloads") -> None:
        self.name = name
        self.downloads_folder = downloads_folder
        self.downloads: dict[str, str] = {}
        self.numbers: dict[str, str] = {}
        self.counts: Counter[str] = Counter()
        self.cells: list[Cell] = []
        for cell in notebook.cells:
            tags, label = frozenset(cell.metadata.get("tags", [])), cell.metadata.get("label")
            if "check" not in tags:
                outputs = [self.output(output, label) for output in cell.get("outputs", [])]
                self.cells.append(Cell(cell.cell_type == "code", cell.source, tags, label, outputs))

    def prose(self, text: str, link_figures: bool = True) -> str:
        """A notebook's Markdown as Sphinx's."""

        def reference(link: re.Match[str]) -> str:
            words, label = link.groups()
            if label not in self.numbers:
                raise BuildError(
                    f"{self.name}.ipynb links to #{label}, but no figure or table has that label."
                )
            number = self.numbers[label].replace(" ", "&nbsp;")
            return f'{words} (<a href="#{label}">{number}</a>)' if link_figures else f"{words} ({number})"

        text = EQUATION.sub(display_equation, REFERENCE.sub(reference, text))
        return re.sub(r"(\]\([\w-]+)\.ipynb\)", r"\1.md)", text)

    def figure(self, label: str) -> str:
        for cell in self.cells:
            if cell.label == label and cell.outputs:
                return cell.outputs[-1]
        raise BuildError(f"{self.name}.ipynb has no figure with the label {label}.")

    def output(self, output: NotebookNode, label: str | None) -> str:
        data = output.get("data", {})
        markup: str = data.get("text/html", "")
        if not markup:
            text = output.get("text") or data.get("text/plain", "")
            return f'<pre class="output">{html.escape(text)}</pre>'
        if not markup.startswith("<figure"):
            return markup
        kind = "Table" if "text/csv" in data else "Figure"
        self.counts[kind] += 1
        number = f"{kind} {int(self.name.split('-')[0])}.{self.counts[kind]}"
        slug = re.sub(r"\W", "-", number.lower())
        self.numbers[label or slug] = number
        if kind == "Table":
            self.downloads[f"{slug}.csv"] = data["text/csv"] + "\n"
            target = f'href="{self.downloads_folder}/{slug}.csv" download aria-label="{number} as CSV"'
            link = f'<a class="download" {target}>CSV</a>'
            markup = markup.replace("</figcaption>", f" {link}</figcaption>", 1)
        markup = markup.replace("<figure", f'<figure id="{label or slug}"', 1)
        return markup.replace("<figcaption>", f"<figcaption><b>{number}.</b> ", 1)

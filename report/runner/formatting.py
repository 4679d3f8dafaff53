"""Laying a notebook's cells out with rustfmt, narrowly enough for the page and the slides."""

import subprocess
import textwrap

from nbformat import NotebookNode

from . import BuildError

WIDTH = 80
INDENT = " " * 4
# JupyterLab folds these cells too.
FOLDED_IN_LAB = {"solution", "folded", "plot", "check"}


def formatted(source: str) -> str:
    """rustfmt takes only whole items, so the cell goes through it as a function's body."""
    commands = [line for line in source.splitlines() if line.startswith(":")]
    code = "\n".join(line for line in source.splitlines() if line not in commands).strip()
    settings = f"max_width={WIDTH + len(INDENT)},use_small_heuristics=Max"
    result = subprocess.run(
        ["rustfmt", "--edition", "2024", "--config", settings],
        input=f"fn cell() {{\n{textwrap.indent(code, INDENT)}\n}}\n",
        capture_output=True,
        text=True,
    )
    if result.returncode:
        raise BuildError(f"rustfmt could not read this cell:\n{source}\n{result.stderr}")
    body = "\n".join(line.removeprefix(INDENT) for line in result.stdout.splitlines()[1:-1])
    # rustfmt drops the `;` after a last loop, and without it the kernel prints "()".
    if code.endswith("};") and body.endswith("}"):
        body += ";"
    return "\n".join([*commands, body])


def tidy(notebook: NotebookNode) -> None:
    """Formats the code, clears the outputs, and folds the cells that the report folds."""
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.update(source=formatted(cell.source), outputs=[], execution_count=None)
        if FOLDED_IN_LAB & set(cell.metadata.get("tags", [])):
            cell.metadata["jupyter"] = {"source_hidden": True}

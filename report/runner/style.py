"""The rules that keep a lesson readable by someone who has never written Rust.

`python -m runner.style` formats the lessons, and with `--check` only says what is wrong.
"""

import copy
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from . import BuildError
from .formatting import WIDTH, tidy
from .project import Project

TEXT_AND_COMMENTS = re.compile(r'//[^\n]*|"(?:\\.|[^"\\])*"', re.DOTALL)
EXERCISE = re.compile(r"^\*\*\d\.\*\* (\*On paper\.\*)?", re.MULTILINE)
CLOSURE = r"(?:[(,=]|\bmove)\s*\|[^|\n]*\|"
CHAIN = r"\.(?:iter|into_iter|iter_mut|map|collect|fold|zip|flat_map|filter_map)\b\s*(?:\(|::)"
NOT_FOR_NEWCOMERS = {
    CLOSURE: "a closure: use a loop or a named function",
    CHAIN: "an iterator chain: use a loop",
    r"\.(?:unwrap|expect)\(": "`unwrap` or `expect`: use `?`",
    r"\bassert(?:_eq|_ne)?!": "an assertion: move it to a cell tagged `check`",
}


def code_faults(cell: NotebookNode) -> Iterator[str]:
    tags = set(cell.metadata.get("tags", []))
    code = TEXT_AND_COMMENTS.sub('""', cell.source)
    for line in cell.source.splitlines():
        if len(line) > WIDTH and "check" not in tags:
            yield f"a line of over {WIDTH} columns: {line.strip()[:40]}..."
    if re.search(r"^let (?!(?:mut )?\w+:)", code, re.MULTILINE):
        yield "a top-level `let` without one name and its type"
    if "check" in tags:
        if "assert" not in code:
            yield "a check that asserts nothing"
        return
    for pattern, fault in NOT_FOR_NEWCOMERS.items():
        if re.search(pattern, code):
            yield fault
    if not tags and re.search(r"\b(?:Chart|Figure|Slider)::new|\.figure\(", code):
        yield "plotting in an open cell: move it to a cell tagged `plot`"


def prose_faults(notebook: NotebookNode) -> Iterator[str]:
    prose = "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    for cell in notebook.cells:
        label = cell.metadata.get("label")
        if label and f"](#{label})" not in prose:
            yield f"no sentence says what to see in #{label}"
        if "plot" in cell.metadata.get("tags", []) and not label:
            yield "a cell tagged `plot` has no label"
    numbers = [int(number) for number in re.findall(r"\\tag\{(\d+)\}", prose)]
    if numbers != list(range(1, len(numbers) + 1)):
        yield f"the equations are numbered {numbers}"
    exercises = EXERCISE.findall(prose.partition("## Exercises")[2])
    if len(exercises) not in (3, 4) or not any(exercises):
        yield "there should be three or four exercises, one of them *On paper.*"
    if not any("check" in cell.metadata.get("tags", []) for cell in notebook.cells):
        yield "no cell tagged `check` holds the text to the outputs"


def faults(notebook: NotebookNode) -> Iterator[str]:
    for number, cell in enumerate(notebook.cells, start=1):
        if cell.cell_type == "code":
            first_line = cell.source.strip("{ \n").partition("\n")[0]
            yield from (f"cell {number} ({first_line}) has {fault}" for fault in code_faults(cell))
    yield from prose_faults(notebook)


def review(path: Path, may_rewrite: bool) -> list[str]:
    notebook = nbformat.read(path, 4)
    as_found = copy.deepcopy(notebook)
    tidy(notebook)
    found = list(faults(notebook))
    if notebook != as_found:
        if may_rewrite:
            nbformat.write(notebook, path)
        else:
            found.append("it has outputs, or is not formatted: run `make format`")
    return [f"{path.name}: {fault}" for fault in found]


def main() -> None:
    may_rewrite = "--check" not in sys.argv
    try:
        found = [fault for path in Project().lessons() for fault in review(path, may_rewrite)]
    except BuildError as error:
        sys.exit(f"graunt: {error}")
    if found:
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()

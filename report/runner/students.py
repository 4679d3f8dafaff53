"""The copy of a lesson that a teacher hands out."""

import copy

import nbformat
from nbformat import NotebookNode


def student_copy(notebook: NotebookNode) -> NotebookNode:
    """With no outputs or checks, and an empty cell in place of each exercise's solution."""
    handout = copy.deepcopy(notebook)
    cells: list[NotebookNode] = []
    for cell in handout.cells:
        tags = cell.metadata.get("tags", [])
        if "solution" in tags:
            if cells[-1].source and cell.cell_type == "code":
                cells.append(nbformat.v4.new_code_cell("", id=cell.id))
            elif cells[-1].source:
                cells.append(nbformat.v4.new_markdown_cell("", id=cell.id))
        elif "check" not in tags:
            if cell.cell_type == "code":
                cell.update(outputs=[], execution_count=None)
            cells.append(cell)
    handout.cells = cells
    return handout

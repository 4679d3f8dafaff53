"""How a notebook becomes a page, slides and a handout, and the rules that lessons are held to."""

import nbformat
import pytest
from runner import BuildError, style
from runner.formatting import formatted
from runner.lesson import Lesson
from runner.page import page
from runner.project import Project
from runner.slides import Deck
from runner.students import student_copy

FIGURE = "<figure><svg></svg><figcaption>A line.</figcaption></figure>"


def prose(text, *tags):
    return nbformat.v4.new_markdown_cell(text, metadata={"tags": list(tags)})


def code(source, *tags, **metadata):
    return nbformat.v4.new_code_cell(source, metadata={"tags": list(tags), **metadata})


@pytest.fixture
def notebook():
    drawing = code("draw_it()", "plot", label="line")
    drawing.outputs = [nbformat.v4.new_output("display_data", data={"text/html": FIGURE})]
    cells = [
        prose("# Lines\n\nWhat is a line?\n\n## The slope\n\nThe idea.\n\nAn aside.\n\nIt is"),
        prose("$$\ny = a x \\\\ x = 1 \\tag{1}\n$$\n\nwhere $a$ is the slope."),
        code("let a: f64 = 2.0;"),
        drawing,
        prose("[This line](#line) rises."),
        code("assert!(a > 0.0);", "check"),
        prose("## Exercises\n\n**1.** *On paper.* Why?"),
        prose("The secret.", "solution"),
        code("secret();", "solution"),
        prose("**2.** How?"),
        prose("**3.** When?"),
    ]
    return nbformat.v4.new_notebook(cells=cells)


def test_a_page_keeps_a_links_words_hides_checks_and_folds_the_rest(notebook):
    text = page(Lesson("03-lines", notebook), "")
    assert 'This line (<a href="#line">Figure&nbsp;3.1</a>) rises.' in text
    assert "assert" not in text
    drawing = text.split('<details class="plot">')[1]
    assert drawing.index("draw_it") < drawing.index("</details>") < drawing.index("<figure")
    (solution,) = text.split("<summary>Solution")[1:]
    assert solution.index("The secret") < solution.index("secret()") < solution.index("</details>")


def test_a_link_to_no_figure_fails_the_build(notebook):
    notebook.cells.append(prose("[A ghost](#ghost)"))
    with pytest.raises(BuildError, match="#ghost"):
        page(Lesson("03-lines", notebook), "")


def test_slides_show_the_method_and_keep_asides_as_notes(notebook):
    deck = Deck(Lesson("03-lines", notebook))
    shown = [" ".join(slide.blocks) for slide in deck.slides]
    assert [note for slide in deck.slides for note in slide.notes] == ["An aside.", "It is"]
    assert any("The idea" in slide and r"\tag{1}" in slide and "is the slope" in slide for slide in shown)
    assert any("<figure" in slide and "rises" in slide for slide in shown)
    assert not any("Why?" in slide and "secret" in slide for slide in shown)
    assert "draw_it" not in deck.markdown() and "assert" not in deck.markdown()


def test_a_students_copy_has_room_to_answer_and_no_answers(notebook):
    handout = student_copy(notebook)
    nbformat.validate(handout)
    sources = [cell.source for cell in handout.cells]
    assert sources[-4:] == [notebook.cells[6].source, "", "**2.** How?", "**3.** When?"]
    assert "assert" not in "".join(sources) and not any(cell.get("outputs") for cell in handout.cells)
    assert notebook.cells[3].outputs


@pytest.mark.parametrize("path", Project().lessons(), ids=lambda path: path.stem)
def test_every_exercise_has_a_solution_that_the_handout_lacks(path):
    notebook = nbformat.read(path, 4)
    exercises = [cell for cell in notebook.cells if style.EXERCISE.search(cell.source)]
    blanks = [cell for cell in student_copy(notebook).cells if not cell.source]
    assert len(blanks) == len(exercises) >= 3


def test_formatting_keeps_commands_and_a_last_semicolon():
    assert formatted(":dep x\nlet a:u8=1;") == ":dep x\nlet a: u8 = 1;"
    assert formatted("for i in 0..2 {f(i);};") == "for i in 0..2 {\n    f(i);\n};"
    with pytest.raises(BuildError, match="rustfmt"):
        formatted("let (")


@pytest.mark.parametrize(
    ("cell", "fault"),
    [
        (code("f(|x| x);"), "closure"),
        (code("v.iter().sum();"), "iterator"),
        (code("v.unwrap();", "solution"), "unwrap"),
        (code("assert!(true);"), "assertion"),
        (code("let a = 1;"), "its type"),
        (code("// " + "x" * 80), "80 columns"),
        (code('Chart::new("x", "y")'), "plotting"),
        (code("f();", "check"), "asserts nothing"),
        (code("f()", "plot"), "no label"),
        (code("f()", "plot", label="other"), "what to see"),
        (prose("$$x \\tag{3}$$"), "numbered"),
        (prose("**4.** a\n\n**5.** b"), "three or four"),
    ],
)
def test_each_rule_finds_its_fault(notebook, cell, fault):
    notebook.cells.append(code('if a || b { println!("|x| v.unwrap()"); };'))
    assert list(style.faults(notebook)) == []
    notebook.cells.append(cell)
    (found,) = style.faults(notebook)
    assert fault in found

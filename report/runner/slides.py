"""A lesson as Markdown that sphinx-revealjs makes into slides.

The slides hold what a class needs to see: each section's first paragraph, the equations with the
paragraphs beside them, lists, open code, and each figure with the paragraph that explains it. The
other paragraphs become the speaker's notes.
"""

import math
import re
from dataclasses import dataclass, field

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import RustLexer

from .lesson import REFERENCE, Cell, Lesson, raw

# In lines of text. These are estimates: a slide that still overflows shrinks to fit.
LINES_ON_A_SLIDE = 17.0
CHARACTERS_IN_A_LINE = 80
CODE_STYLE = HtmlFormatter(noclasses=True, nobackground=True, style="a11y-high-contrast-light")


@dataclass
class Slide:
    # None continues the section.
    heading: str | None = None
    blocks: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    room: float = LINES_ON_A_SLIDE


def paragraphs(text: str) -> list[str]:
    """Split at blank lines, except within fenced code and equations."""
    found: list[str] = []
    for piece in re.split(r"\n\s*\n", text.strip()):
        if found and (found[-1].count("```") % 2 or found[-1].count("$$") % 2):
            found[-1] += f"\n\n{piece}"
        else:
            found.append(piece)
    return found


def is_display(paragraph: str) -> bool:
    """An equation, a list, a table or a listing."""
    return re.match(r"\$\$|[-*] |\d+\. |\||```", paragraph) is not None


def height(paragraph: str) -> float:
    if paragraph.startswith("$$"):
        rows = 1 + paragraph.count("\\\\")
        return 0.5 + rows * (2.0 if re.search(r"\\(frac|sum|prod|int)", paragraph) else 1.3)
    # A command or a link's target takes about one character's room.
    shown = re.sub(r"\\[a-zA-Z]+|\]\([^)]*\)", "x", re.sub(r"[${}_^*]", "", paragraph))
    return 0.5 + sum(math.ceil(len(line) / CHARACTERS_IN_A_LINE) for line in shown.splitlines())


class Deck:
    def __init__(self, lesson: Lesson) -> None:
        self.lesson = lesson
        self.slides: list[Slide] = []
        self.in_exercises = False
        self.opens_section = False
        # The figures' slides that still lack the paragraph that explains them, by label.
        self.unexplained: dict[str, Slide] = {}
        for cell in lesson.cells:
            if not cell.is_code:
                self.add_prose(cell)
            elif "folded" not in cell.tags:
                self.add_code(cell)

    def fresh_slide(self) -> Slide:
        if self.slides[-1].blocks:
            self.slides.append(Slide())
        return self.slides[-1]

    def add_prose(self, cell: Cell) -> None:
        parts = paragraphs(cell.source)
        if self.in_exercises:
            self.fresh_slide()
        if "solution" in cell.tags:
            self.show("**Solution.**", needs=0)
        for index, part in enumerate(parts):
            before, ahead = parts[index - 1] if index else "", parts[index + 1 :]
            leads_in = bool(ahead) and is_display(ahead[0])
            if re.match(r"#+ ", part):
                self.slides.append(Slide(heading=part))
                self.in_exercises |= part == "## Exercises"
                self.opens_section = True
                continue
            explains = self.explain_figure(part)
            if leads_in and not is_display(part):
                # An equation stays with its lead-in, and with the paragraph that names its symbols.
                together = [part, *ahead[: 2 if ahead[0].startswith("$$") else 1]]
                self.show(part, needs=sum(map(height, together)))
            elif is_display(part) or before.startswith("$$"):
                self.show(part, needs=0 if is_display(part) and before else height(part) / 2)
            elif not explains and (self.opens_section or self.in_exercises or part.startswith("**")):
                self.show(part, needs=height(part))
            elif not explains:
                self.slides[-1].notes.append(self.lesson.prose(part, link_figures=False))
            self.opens_section = False

    def show(self, paragraph: str, needs: float) -> None:
        """On the present slide if it has this much room left, and otherwise on a new one."""
        slide = self.slides[-1]
        if slide.room < max(needs, 1):
            slide = self.fresh_slide()
        slide.blocks.append(self.lesson.prose(paragraph, link_figures=False))
        slide.room -= height(paragraph)

    def explain_figure(self, paragraph: str) -> bool:
        labels = [label for _, label in REFERENCE.findall(paragraph) if label in self.unexplained]
        for label in dict.fromkeys(labels):
            text = self.lesson.prose(paragraph, link_figures=False)
            self.unexplained.pop(label).blocks += [raw('<div class="remark">'), text, raw("</div>")]
        return bool(labels)

    def add_code(self, cell: Cell) -> None:
        figures = [output for output in cell.outputs if output.startswith("<figure")]
        printed = [raw(output) for output in cell.outputs if output not in figures]
        if cell.source.startswith(":dep") or (len(self.slides) == 1 and not cell.outputs):
            # The opening cells only set things up, and say which data are in use.
            self.slides[-1].blocks += printed
            return
        is_one_call = cell.source.count("\n") < 2
        is_only_drawing = "plot" in cell.tags or (figures and (is_one_call or "solution" in cell.tags))
        if not is_only_drawing:
            printed.insert(0, raw(highlight(cell.source, RustLexer(), CODE_STYLE)))
        if printed:
            # A short cell goes under the words that lead to it, but a solution never under its exercise.
            lines = 2 + sum(block.count("&#10;") for block in printed)
            has_room = self.slides[-1].room >= lines and not self.in_exercises
            slide = self.slides[-1] if has_room else self.fresh_slide()
            slide.blocks += printed
            slide.room = 0
        for figure in figures:
            slide = self.fresh_slide()
            slide.blocks.append(raw(figure))
            slide.room = 0
            if cell.label:
                self.unexplained[cell.label] = slide

    def markdown(self) -> str:
        blocks = []
        for slide in self.slides:
            if slide.heading or slide.blocks:
                blocks += [slide.heading or "```{revealjs-break}\n```", *slide.blocks]
            if slide.notes:
                blocks += [raw('<aside class="notes">'), *slide.notes, raw("</aside>")]
        return "\n\n".join(blocks) + "\n"


def contents(lessons: list[Lesson]) -> str:
    """The first page, which leads to each deck."""
    titles = {lesson.name: lesson.cells[0].source.partition("\n")[0].lstrip("# ") for lesson in lessons}
    links = "\n".join(f"1. [{title}]({name}.md)" for name, title in titles.items())
    keys = "Arrow keys turn the slides, F fills the screen, S opens the notes, and Esc shows all."
    back = '<a href="../index.html">Back to the report</a>.'
    return f"# Slides\n\n{links}\n\n{keys} {back}\n\n```{{toctree}}\n:hidden:\n:glob:\n\n[0-9]*\n```\n"

"""`python -m runner.cover` copies a figure of the report to the top of the README."""

import html
import re

import nbformat

from .lesson import Lesson
from .project import ROOT, Project, say

LESSON, LABEL = "01-life-tables", "all-years"
PATH = ROOT / "docs" / "cover.svg"
# The library draws this many times larger than the page shows.
OVERSAMPLING = 4


def cover(project: Project) -> str:
    """The figure's charts side by side, black on white, as one SVG document."""
    notebook = nbformat.read(project.site / "downloads" / f"{LESSON}.ipynb", 4)
    figure = Lesson(LESSON, notebook).figure(LABEL)
    caption = re.sub(r"<[^>]*>", "", figure.split("<figcaption>")[1].split("</figcaption>")[0])
    charts, width, height = [], 0, 0
    for wide, tall, elements in re.findall(r'<svg [^>]*viewBox="0 0 (\d+) (\d+)"[^>]*>(.*?)</svg>', figure):
        charts.append(f'<g transform="translate({width} 0)">{elements}</g>')
        width, height = width + int(wide), max(height, int(tall))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width // OVERSAMPLING}" '
        f'viewBox="0 0 {width} {height}" color="black"><title>{html.escape(html.unescape(caption))}</title>'
        f'<rect width="100%" height="100%" fill="white"/>{"".join(charts)}</svg>\n'
    )


if __name__ == "__main__":
    PATH.write_text(cover(Project()), encoding="utf-8")
    say(f"wrote {PATH}")

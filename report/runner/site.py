"""Putting the report together. The last good one stays until the new one is whole."""

import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat

from . import BuildError, kernel
from .execute import execute_all
from .lesson import Lesson
from .project import ROOT, Project, fingerprint, say

SCORES = "application/x-graunt-scorecard"
REPORT = ROOT / "report"


def gather_scores(executed: list[Path]) -> str:
    """The rows that the lessons displayed, under one header."""
    outputs = (
        output
        for path in executed
        for cell in nbformat.read(path, 4).cells
        for output in cell.get("outputs", [])
    )
    rows = [row for output in outputs for row in output.get("data", {}).get(SCORES, "").splitlines()[1:]]
    return "".join(f"{row}\n" for row in ["paper,item,published,computed,verdict", *rows])


def provenance(project: Project, lessons: list[str]) -> dict[str, str]:
    """What the front page's {{fields}} stand for."""
    locked = dict(re.findall(r'name = "(.+)"\nversion = "(.+)"', (ROOT / "Cargo.lock").read_text()))
    crates = [
        f"{name} {locked[name]}"
        for name in ("graunt", "ndarray", "ndarray-linalg", "polars", "plotters", "serde")
    ]
    seeds = {seed for lesson in lessons for seed in re.findall(r"let seed: u64 = (\d+);", lesson)}
    return {
        "data": "the Human Mortality Database, at the papers' full replication counts"
        if project.hmd
        else "the bundled sets, with smaller simulations than the papers'",
        "seed": ", ".join(sorted(seeds)),
        "versions": ", ".join(
            [
                *crates,
                " ".join(kernel.rustc("--version").split()[:2]),
                Path(kernel.program()).parents[1].name.replace("-", " "),
            ]
        ),
    }


def with_citations(text: str, bibliography: str) -> str:
    """Links "Author (year)" in the prose to its entry."""
    for anchor, citation in re.findall(r"^\{#([\w-]+)\}\n\*\*(.+?)\.\*\*", bibliography, re.MULTILINE):
        text = re.sub(
            rf"^(?!<!--|#)(.*?){re.escape(citation)}",
            rf'\1<a href="bibliography.html#{anchor}">{citation}</a>',
            text,
            flags=re.MULTILINE,
        )
    return text


def write_sources(project: Project, executed: list[Path], scorecard: Path, folder: Path) -> None:
    downloads = folder / "extra" / "downloads"
    downloads.mkdir(parents=True)
    shutil.copy(scorecard, folder / "extra")
    pages = {}
    for path in executed:
        lesson = Lesson(path.name.split(".")[0])
        pages[lesson.name] = lesson.render(nbformat.read(path, 4))
        shutil.copy(path, downloads / f"{lesson.name}.ipynb")
        for name, contents in lesson.downloads.items():
            (downloads / name).write_text(contents, encoding="utf-8")
    fields = provenance(project, list(pages.values()))
    for path in project.pages.glob("*.md"):
        pages[path.stem] = re.sub(
            r"\{\{(\w+)\}\}", lambda field: fields[field[1]], path.read_text(encoding="utf-8")
        )
    for name, text in pages.items():
        linked = text if name == "bibliography" else with_citations(text, pages.get("bibliography", ""))
        (folder / f"{name}.md").write_text(linked, encoding="utf-8")


def render(project: Project, executed: list[Path], scorecard: Path) -> None:
    scratch = project.build / "sphinx"
    shutil.rmtree(scratch, ignore_errors=True)
    write_sources(project, executed, scorecard, scratch / "source")
    options = [
        "--quiet",
        "--fail-on-warning",
        "--conf-dir",
        str(REPORT),
        "--doctree-dir",
        str(scratch / "trees"),
    ]
    if subprocess.run(
        [sys.executable, "-m", "sphinx", *options, str(scratch / "source"), str(scratch / "site")]
    ).returncode:
        raise BuildError("Sphinx could not render the pages; its messages are above.")
    shutil.copytree(scratch / "source" / "extra", scratch / "site", dirs_exist_ok=True)
    if project.site.exists():
        project.site.rename(scratch / "previous")
    (scratch / "site").rename(project.site)
    shutil.rmtree(scratch)


def build(project: Project) -> None:
    start = time.monotonic()
    sources = sorted(project.notebooks.glob("[0-9][0-9]-*.ipynb"))
    # The scorecard's own notebook reads what the others computed.
    late = [path for path in sources if "Scorecard::from_env" in path.read_text(encoding="utf-8")]
    executed = execute_all(project, [path for path in sources if path not in late])
    scorecard = project.build / "scorecard.csv"
    scorecard.write_text(gather_scores(executed), encoding="utf-8")
    executed += execute_all(project, late, scorecard)

    inputs = [
        *executed,
        project.pages,
        REPORT / "theme",
        REPORT / "runner",
        REPORT / "conf.py",
        REPORT / "requirements.txt",
    ]
    wanted, stamp = fingerprint(inputs), project.site / ".fingerprint"
    if not (stamp.exists() and stamp.read_text() == wanted):
        render(project, executed, scorecard)
        stamp.write_text(wanted)
    say(f"the report is at {project.site / 'index.html'} ({time.monotonic() - start:.0f} s)")

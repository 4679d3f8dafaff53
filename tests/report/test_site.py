"""Every page of report/site, opened from file:// in Chromium."""

import re
from pathlib import Path
from urllib.parse import unquote, urlparse

import nbformat
import pytest
from axe_playwright_python.sync_playwright import Axe
from runner.project import Project

SITE = Project().site
PAGES = sorted(SITE.glob("*.html"))
PROSE = """() => {
    const copy = document.querySelector("article").cloneNode(true);
    copy.querySelectorAll("pre, code, mjx-container, script").forEach((node) => node.remove());
    return copy.textContent;
}"""
OVERLAPS = """() => [...document.querySelectorAll("figure svg")].flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    const boxes = [...svg.querySelectorAll("text")]
        .filter((text) => text.textContent)
        .map((text) => [text.textContent, text.getBoundingClientRect()]);
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
    return boxes.filter(([, a], i) => a.left < frame.left - 2 || a.right > frame.right + 2
        || boxes.slice(0, i).some(([, b]) => meet(a, b))).map(([text]) => `${svg.ariaLabel}: ${text}`);
})"""


def visit(browser, url, **settings):
    """The page with its folds open and its equations set, and what went wrong in loading it."""
    page, problems = browser.new_page(**settings), []
    page.route(
        re.compile("^(?!file:|data:)"), lambda route: (problems.append(route.request.url), route.abort())
    )
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("requestfailed", lambda request: problems.append(request.url))
    page.goto(url)
    page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    page.evaluate("async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }")
    return page, problems


def test_every_notebook_has_its_page():
    assert {path.stem for path in Project().notebooks.glob("*.ipynb")} < {path.stem for path in PAGES}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_a_page_is_whole(browser, path):
    page, problems = visit(browser, path.as_uri(), viewport={"width": 1440, "height": 900})
    for link in map(urlparse, page.evaluate("[...document.querySelectorAll('a[href]')].map((a) => a.href)")):
        if link.scheme == "file":
            target = Path(unquote(link.path))
            assert target.exists(), link
            assert not link.fragment or f'id="{link.fragment}"' in target.read_text(), link
    assert not re.search(r"\$|\\[a-zA-Z(\[]|\{\{", page.evaluate(PROSE))
    assert page.locator(".math").count() == page.locator(".math > mjx-container").count()
    assert page.locator("mjx-merror").count() == 0
    executed = SITE / "downloads" / f"{path.stem}.ipynb"
    if executed.exists():
        outputs = [output for cell in nbformat.read(executed, 4).cells for output in cell.get("outputs", [])]
        drawn = sum(output.get("data", {}).get("text/html", "").count("<svg") for output in outputs)
        assert page.locator("figure svg[aria-label]:visible").count() == drawn > 0
    assert page.evaluate(OVERLAPS) == []
    assert problems == []
    page.close()


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
@pytest.mark.parametrize(("theme", "width"), [("light", 400), ("dark", 1440)])
def test_a_page_is_accessible_and_fits_its_screen(browser, path, theme, width):
    page, _ = visit(browser, path.as_uri(), viewport={"width": width, "height": 800}, color_scheme=theme)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    # Each figure is one labelled image, and axe is slow on the shapes inside.
    page.evaluate("document.querySelectorAll('figure svg').forEach((svg) => svg.replaceChildren())")
    serious = [
        found
        for found in Axe().run(page).response["violations"]
        if found["impact"] in ("serious", "critical")
    ]
    assert [
        (found["id"], found["nodes"][0]["html"], found["nodes"][0]["failureSummary"]) for found in serious
    ] == []
    page.close()


def test_search_finds_a_lesson_and_code_folds_away(browser):
    page, problems = visit(browser, (SITE / "search.html").as_uri() + "?q=annuity")
    page.locator("ul.search a[href*='pensions']").first.click()
    page.get_by_role("button", name="Hide all code").click()
    assert page.locator("details.code").count() > 0 == page.locator("details.code[open]").count()
    assert problems == []

"""The checks that the report's pages and its slides share."""

import re
from pathlib import Path
from urllib.parse import unquote, urlparse
from xml.etree import ElementTree

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

LARGEST_PAGE = 5_000_000
PROSE = """(root) => {
    const copy = root.cloneNode(true);
    copy.querySelectorAll("pre, code, mjx-container, script, style").forEach((node) => node.remove());
    return copy.textContent;
}"""
# What a reader can see of a figure, whatever the frames' markup.
VISIBLE_SHAPES = """(figure) => [...figure.querySelectorAll("svg :is(polyline, polygon, path, circle, rect)")]
    .filter((shape) => shape.getClientRects().length && shape.checkVisibility())
    .map((shape) => shape.outerHTML).join("")"""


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


def assert_whole(page, path, text):
    """Links lead somewhere, equations are set, and no markup shows in the element `text`."""
    for link in map(urlparse, page.evaluate("[...document.querySelectorAll('a[href]')].map((a) => a.href)")):
        # reveal.js links to a slide as #/2/1.
        if link.scheme == "file" and not link.fragment.startswith("/"):
            target = Path(unquote(link.path))
            assert target.exists(), link
            assert not link.fragment or f'id="{link.fragment}"' in target.read_text(), link
    assert not re.search(r".{0,40}(\$|\\[a-zA-Z(\[]|\{\{|\]\().{0,40}", page.locator(text).evaluate(PROSE))
    assert page.locator(".math").count() == page.locator(".math > mjx-container").count()
    assert page.locator("mjx-merror, mjx-mtext[style*='color: red']").count() == 0
    assert path.stat().st_size < LARGEST_PAGE


def assert_accessible(page):
    # Each figure is one labelled image, and axe is slow on the shapes inside it and inside equations.
    inner = "figure svg, mjx-math, mjx-assistive-mml"
    page.evaluate(f"document.querySelectorAll('{inner}').forEach((node) => node.replaceChildren())")
    violations = Axe().run(page).response["violations"]
    serious = [found for found in violations if found["impact"] in ("serious", "critical")]
    assert [
        (found["id"], found["nodes"][0]["html"], found["nodes"][0]["failureSummary"]) for found in serious
    ] == []


def assert_controls_work(page, figure):
    """Works a slider by the mouse and the keyboard, plays it, enlarges it and saves it."""
    slider, shown = figure.get_by_role("slider"), figure.locator(".graunt-step")

    def picture():
        return figure.evaluate(VISIBLE_SHAPES)

    slider.press("Home")
    first, first_value = picture(), shown.inner_text()
    slider.press("ArrowRight")
    assert picture() != first and shown.inner_text() != first_value
    second = picture()
    slider.click()
    assert picture() not in (first, second)
    slider.press("Home")
    assert picture() == first

    figure.get_by_role("button", name="Play").press("Space")
    expect(slider).not_to_have_value("0")
    figure.get_by_role("button", name="Pause").press("Enter")
    expect(figure.get_by_role("button", name="Play")).to_be_visible()
    assert picture() != first

    width = figure.locator("svg").first.bounding_box()["width"]
    figure.get_by_role("button", name="Enlarge").press("Enter")
    enlarged = page.get_by_role("dialog", name="The figure, enlarged")
    assert enlarged.locator("svg").first.bounding_box()["width"] > width
    enlarged.get_by_role("slider").press("Home")
    page.keyboard.press("Escape")
    expect(enlarged).to_have_count(0)
    expect(shown).to_have_text(first_value)

    with page.expect_download() as download:
        figure.get_by_role("button", name="Save").click()
    saved = ElementTree.parse(download.value.path()).getroot()
    assert first_value in saved.findtext("{*}title")
    assert len(saved.findall(".//{*}polyline")) == first.count("<polyline") > 0

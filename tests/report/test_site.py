"""Every page of report/site, opened from file:// in Chromium."""

import nbformat
import pytest
from browsing import VISIBLE_SHAPES, assert_accessible, assert_controls_work, assert_whole, visit
from runner import cover
from runner.project import Project

SITE = Project().site
PAGES = sorted(SITE.glob("*.html"))
# In the frames shown at first, and then with every slider at each end.
OVERLAPS = """() => ["value", "min", "max"].flatMap((position) => {
    for (const slider of document.querySelectorAll("figure input")) {
        slider.value = slider[position];
        slider.dispatchEvent(new Event("input", { bubbles: true }));
    }
    return [...document.querySelectorAll("figure svg")].flatMap((svg) => {
        const frame = svg.getBoundingClientRect();
        const boxes = [...svg.querySelectorAll("text")]
            .filter((text) => text.textContent && !text.closest("[display=none]"))
            .map((text) => [text.textContent, text.getBoundingClientRect()]);
        const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
            && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
        return boxes.filter(([, a], i) => a.left < frame.left - 2 || a.right > frame.right + 2
            || boxes.slice(0, i).some(([, b]) => meet(a, b))).map(([text]) => `${svg.ariaLabel}: ${text}`);
    });
})"""
# A listing that wraps grows shorter when it is forbidden to.
WRAPPED_CODE = """() => [...document.querySelectorAll(".highlight pre")].filter((listing) => {
    const height = listing.offsetHeight;
    listing.style.whiteSpace = "pre";
    return listing.offsetHeight !== height || listing.scrollWidth > listing.clientWidth;
}).map((listing) => listing.textContent.slice(0, 60))"""
WIDE_EQUATIONS = """() => [...document.querySelectorAll(".math-wrapper, div.math")]
    .filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.textContent.slice(0, 60))"""


def test_every_notebook_has_its_page():
    assert {path.stem for path in Project().notebooks.glob("*.ipynb")} < {path.stem for path in PAGES}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_a_page_is_whole(browser, path):
    page, problems = visit(browser, path.as_uri(), viewport={"width": 1280, "height": 900})
    assert_whole(page, path, "article")
    executed = SITE / "downloads" / f"{path.stem}.ipynb"
    if executed.exists():
        outputs = [output for cell in nbformat.read(executed, 4).cells for output in cell.get("outputs", [])]
        drawn = sum(output.get("data", {}).get("text/html", "").count("<svg") for output in outputs)
        assert page.locator("figure svg[aria-label]:visible").count() == drawn > 0
        for cell in nbformat.read(executed, 4).cells:
            if "check" in cell.metadata.get("tags", []):
                assert not cell.outputs
        assert "assert" not in "".join(page.locator(".highlight").all_text_contents())
        labelled = "figure:not(details figure, [id^=figure-], [id^=table-])"
        assert page.locator("figure:not(details figure)").count() == page.locator(labelled).count()
    assert page.evaluate(OVERLAPS) == []
    assert page.evaluate(WRAPPED_CODE) == []
    assert page.evaluate(WIDE_EQUATIONS) == []
    assert problems == []
    page.close()


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
@pytest.mark.parametrize(("theme", "width"), [("light", 400), ("dark", 1440)])
def test_a_page_is_accessible_and_fits_its_screen(browser, path, theme, width):
    page, _ = visit(browser, path.as_uri(), viewport={"width": width, "height": 800}, color_scheme=theme)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert_accessible(page)
    page.close()


def test_search_finds_a_lesson_and_code_folds_away(browser):
    page, problems = visit(browser, (SITE / "search.html").as_uri() + "?q=annuity")
    page.locator("ul.search a[href*='pensions']").first.click()
    page.get_by_role("button", name="Hide all code").click()
    assert page.locator("details.code").count() > 0 == page.locator("details.code[open]").count()
    assert problems == []


def test_a_slider_works_and_prints_one_frame(browser):
    page, problems = visit(browser, (SITE / "01-life-tables.html").as_uri())
    figure = page.locator("figure:has(input)").first
    assert_controls_work(page, figure)
    on_screen = figure.evaluate(VISIBLE_SHAPES)
    page.emulate_media(media="print")
    assert figure.evaluate(VISIBLE_SHAPES) == on_screen
    assert figure.locator(".graunt-step").is_visible()
    assert figure.locator("input:visible, button:visible").count() == 0
    assert problems == []


def test_at_least_twelve_figures_move_and_all_have_buttons():
    lessons = [(SITE / f"{path.stem}.html").read_text() for path in Project().lessons()]
    assert sum(text.count('type="range"') for text in lessons) >= 12
    for text in lessons:
        assert text.count('data-graunt="save"') == text.count("--rows:") > 0


def test_the_readmes_figure_is_the_reports():
    if "Statistics Denmark" not in (SITE / f"{cover.LESSON}.html").read_text().split("graunt-data")[1][:200]:
        pytest.skip("the README's figure is of the bundled data")
    assert cover.PATH.read_text() == cover.cover(Project()), "run `make cover`"

"""Every deck of report/site/slides, opened from file:// in Chromium."""

import pytest
from browsing import assert_accessible, assert_controls_work, assert_whole, visit
from runner.project import Project

SITE = Project().site
DECKS = sorted((SITE / "slides").glob("*.html"))
SCREEN = {"width": 1920, "height": 1080}
# Turns every slide, and names those that overflow or had to shrink by over a third.
CROWDED = """() => Reveal.getSlides().flatMap((slide) => {
    const { h, v } = Reveal.getIndices(slide);
    Reveal.slide(h, v);
    const fits = slide.offsetHeight <= 720;
    return fits && (slide.firstElementChild.style.zoom || 1) > 0.66 ? [] : [`${h}/${v}`];
})"""


def test_every_lesson_has_its_deck():
    assert {path.stem for path in DECKS} == {"index", *(path.stem for path in Project().lessons())}


@pytest.mark.parametrize("path", DECKS, ids=lambda path: path.stem)
def test_a_deck_is_whole_and_accessible(browser, path):
    page, problems = visit(browser, path.as_uri(), viewport=SCREEN)
    page.wait_for_function("Reveal.isReady()")
    assert_whole(page, path, ".slides")
    if path.stem != "index":
        lesson = (SITE / path.name).read_text()
        for piece in ("<svg role", r"\tag{"):
            assert path.read_text().count(piece) == lesson.count(piece)
    assert page.evaluate(CROWDED) == []
    assert problems == []
    # axe passes over what is hidden, so every slide is put in view at once.
    page.evaluate("""() => {
        const slides = [...document.querySelectorAll(".slides section")];
        slides.forEach((slide) => slide.getAttributeNames().forEach((name) => slide.removeAttribute(name)));
        slides.forEach((slide) => (slide.style = "display:block;position:static;opacity:1"));
    }""")
    assert_accessible(page)
    page.close()


def test_a_slider_works_on_a_slide_and_the_keys_still_turn_it(browser):
    page, problems = visit(browser, (SITE / "slides" / "01-life-tables.html").as_uri(), viewport=SCREEN)
    page.wait_for_function("Reveal.isReady()")
    figure = page.locator("figure:has(input)").first
    while page.locator("section.present:not(.stack) figure input").count() == 0:
        assert not page.evaluate("Reveal.isLastSlide()")
        page.keyboard.press("ArrowRight")
    place = page.evaluate("Reveal.getSlidePastCount()")
    assert_controls_work(page, figure)
    assert page.evaluate("Reveal.getSlidePastCount()") == place
    figure.get_by_role("slider").click()
    page.keyboard.press("ArrowRight")
    assert page.evaluate("Reveal.getSlidePastCount()") == place + 1
    assert problems == []

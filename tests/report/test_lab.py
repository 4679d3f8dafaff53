"""`make lab`, used in a browser as a student would."""

import os
import re
import signal
import socket
import subprocess
import time

import pytest
from browsing import assert_controls_work
from playwright.sync_api import expect
from runner.project import ROOT

NOTEBOOK = "01-life-tables.ipynb"
# The position of its first slider among the code cells.
SLIDER = 4
PATIENCE = 120_000


@pytest.fixture
def lab(tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token, original = os.urandom(12).hex(), (ROOT / "notebooks" / NOTEBOOK).read_bytes()
    flags = f"LAB_FLAGS=--no-browser --ip=127.0.0.1 --port={port}"
    private = {f"JUPYTERLAB_{name}_DIR": str(tmp_path / name) for name in ("SETTINGS", "WORKSPACES")}
    server = subprocess.Popen(
        ["make", "lab", flags],
        cwd=ROOT,
        env=os.environ | private | {"JUPYTER_TOKEN": token},
        start_new_session=True,
    )
    try:
        while server.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(1)
        yield f"http://127.0.0.1:{port}/lab/tree/{NOTEBOOK}?token={token}"
    finally:
        os.killpg(server.pid, signal.SIGTERM)
        server.wait()
        # JupyterLab saves on its own from time to time.
        (ROOT / "notebooks" / NOTEBOOK).write_bytes(original)


def test_a_knob_and_a_slider_change_the_figure(browser, lab):
    page = browser.new_page(viewport={"width": 1400, "height": 5000})
    page.set_default_timeout(PATIENCE)
    page.goto(lab)
    page.get_by_text("Rust | Idle").wait_for()
    cells = page.locator(".jp-Notebook .jp-CodeCell")

    def run(index):
        cell = cells.nth(index)
        if cell.locator(".jp-InputPlaceholder").count():
            cell.locator(".jp-InputPlaceholder .jp-Placeholder-content").click()
        prompt = cell.locator(".jp-InputPrompt")
        earlier = re.escape(prompt.inner_text())
        cell.locator(".cm-content").click()
        page.keyboard.press("Shift+Enter")
        expect(prompt).to_have_text(re.compile(rf"^(?!{earlier})\[\d+\]"), timeout=PATIENCE)

    for index in range(SLIDER + 1):
        run(index)
    figure = cells.nth(SLIDER).locator("figure")
    expect(figure).to_contain_text("DNK female")
    before = figure.locator("svg").inner_html()

    cells.nth(1).locator(".cm-line", has_text="let sex").click()
    for key in ("End", "Shift+Home"):
        page.keyboard.press(key)
    page.keyboard.insert_text("let sex: Sex = Sex::Male;")
    for index in range(1, SLIDER + 1):
        run(index)
    expect(figure).to_contain_text("DNK male")
    assert "<polyline" in before and figure.locator("svg").inner_html() != before
    assert_controls_work(page, figure)
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0

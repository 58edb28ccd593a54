"""A live JupyterLab, started as `make lab` starts it, in Chromium."""

import os
import re
import secrets
import socket
import subprocess
import sys
import time

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from blx._publishing import handout

from .support import NOTEBOOKS, ROOT, walk
from .test_sketch import heights, stroke

pytestmark = pytest.mark.slow

OVER_JUPYTERS_LIMIT = 11 * 2**20  # bytes


def lab_options(file):
    return re.search(r"jupyterlab (--\S+)", (ROOT / file).read_text("utf-8"))[1]


@pytest.fixture
def lab(visit, tmp_path, request):
    """Start JupyterLab on loopback, on a copy of the book, and run a chapter."""
    handout.write(ROOT, tmp_path)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex()
    homes = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")
    options = (
        f"{getattr(request, 'param', lab_options('Makefile'))} "
        f"--no-browser --allow-root --ip=127.0.0.1 --port={port} "
        "--LabApp.news_url=None "
        f"--IdentityProvider.token={token} --LabApp.extension_manager=readonly "
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"
    )
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options.split()],
        cwd=tmp_path,
        env=os.environ | dict.fromkeys(homes, str(tmp_path / ".jupyter")),
    )

    def run(notebook=None):
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        path = f"lab/tree/notebooks/{notebook.name}" if notebook else ""
        page = visit(
            f"http://127.0.0.1:{port}/{path}?token={token}",
            strict=False,
            viewport={"width": 1280, "height": 1000},
        )
        page.set_default_timeout(120_000)
        page.get_by_text("| Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator('[data-command="runmenu:run-all"]').click()
        return page

    yield run
    server.terminate()
    server.wait(60)


def scroll_to(page, selector):
    """JupyterLab draws only the cells near the screen, so look from the top down."""
    scroller = page.locator(".jp-WindowedPanel-outer:visible")
    for _ in range(1200):
        if page.locator(selector).first.is_visible():
            return page.locator(selector).first
        scroller.evaluate("""e => e.scrollTop =
            e.scrollHeight - e.scrollTop > e.clientHeight + 1 ? e.scrollTop + 500 : 0
        """)
        page.wait_for_timeout(100)
    raise AssertionError(f"{selector} never appeared")


def test_the_windows_command_starts_jupyterlab_as_make_lab_does():
    assert lab_options("README.md") == lab_options("Makefile")


def test_it_opens_at_chapter_1_whose_sliders_redraw_and_links_reach_the_book(lab):
    from playwright.sync_api import expect

    page = lab()
    expect(page).to_have_url(re.compile(NOTEBOOKS[0].name))
    handle = scroll_to(page, ".noUi-handle")
    output = handle.locator("xpath=ancestor::*[contains(@class, 'jp-OutputArea ')]")
    image, readout = (
        output.locator("img.widget-image"),
        output.locator(".widget-readout"),
    )
    before = image.get_attribute("src"), readout.first.inner_text()
    handle.press("ArrowRight")
    expect(image).not_to_have_attribute("src", before[0], timeout=60_000)
    expect(image).to_have_count(1)
    page.wait_for_function(
        "image => image.naturalWidth > 0", arg=image.element_handle()
    )
    expect(readout.first).not_to_have_text(before[1])
    expect(page.locator(".jupyter-widgets-error-widget")).to_have_count(0)

    scroll_to(page, ".jp-MarkdownCell a[href*='book/']:visible").click()
    page.locator(".jp-MarkdownViewer, .jp-FileEditor").first.wait_for()


def upload(page, path, name, padding=0):
    table = walk(400).to_frame(name).assign(Note="x" * (1 + padding // 400))
    table.to_csv(path, index_label="Date")
    with page.expect_file_chooser() as chooser:
        scroll_to(page, "button.widget-upload").click()
    chooser.value.set_files(path)


def test_an_upload_over_10_mib_is_forecast_and_saved(lab, tmp_path):
    page = lab(NOTEBOOKS[7])
    upload(page, tmp_path / "mine.csv", "<i>US$</i> in $m", OVER_JUPYTERS_LIMIT)
    page.get_by_text("Took '<i>US$</i> in $m'").wait_for()
    page.locator("img.widget-image").first.wait_for()
    page.get_by_role("button", name="Save as CSV").click()
    saved = re.search(r"\S+\.csv", page.get_by_text("Saved as").inner_text())[0]
    assert len((tmp_path / "notebooks" / saved).read_text().splitlines()) == 8


@pytest.mark.parametrize("lab", [""], ids=["plain"], indirect=True)
def test_without_our_settings_it_is_explained_and_the_workbench_lives(lab, tmp_path):
    from playwright.sync_api import expect

    page = lab(NOTEBOOKS[7])
    upload(page, tmp_path / "first.csv", "First")
    page.get_by_text("Took 'First'").wait_for()
    bench = page.locator(".jp-OutputArea:has(button.widget-upload)").first
    bench.locator("img.widget-image").wait_for()

    upload(page, tmp_path / "big.csv", "Big", OVER_JUPYTERS_LIMIT)
    bench.get_by_text("the file was too large").wait_for()
    expect(bench.locator("img.widget-image")).to_have_count(0, timeout=60_000)

    upload(page, tmp_path / "third.csv", "Third")
    bench.get_by_text("Took 'Third'").wait_for()

    box = bench.get_by_placeholder("then Enter")
    box.fill(str(tmp_path / "mine.csv"))
    for name in ("Misspelt", "Corrected"):
        walk(30).rename(name).to_csv(tmp_path / "mine.csv", index_label="Date")
        box.press("Enter")
        bench.get_by_text(f"Took '{name}'").wait_for()


SKETCH = """
from blx.plots import Panel
from blx.sliders import sketch, v_slider

@sketch([0.0] * 30, v=v_slider([0.1, 1]))
def draw(z, v):
    return Panel(ylim=(-4, 4)).line(range(30), z, "pen")
"""


def test_a_sketch_keeps_its_own_keys_and_leaves_the_rest_to_jupyterlab(lab, tmp_path):
    notebook = tmp_path / "notebooks/sketch.ipynb"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    cells = [new_code_cell(SKETCH), new_code_cell("print('The', 'end')")]
    nbformat.write(new_notebook(cells=cells, metadata=kernel), notebook)
    page = lab(notebook)
    page.get_by_text("The end").wait_for()
    figure = page.locator(".blx-widget figure")
    seen = [heights(figure)]
    stroke(page, figure, (0.2, 0.2), (0.8, 0.3))
    seen.append(heights(figure))
    for key in ("ArrowDown", "ArrowDown", "Control+z"):
        page.keyboard.press(key)
        seen.append(heights(figure))
    assert (seen[0] != seen[1]).sum() > 5 and (seen[1] != seen[2]).sum() == 1
    assert (seen[2] != seen[3]).sum() == 1 and (seen[2] == seen[4]).all()
    figure.get_by_role("button", name="Reset").press("Enter")
    assert (heights(figure) == seen[0]).all()

    stroke(page, figure, (0.5, 0.2), (0.5, 0.2))
    page.keyboard.press("Shift+Enter")
    page.locator(".jp-InputPrompt").first.get_by_text("[3]").wait_for(timeout=30_000)

"""Helpers that several test files and the benchmarks share."""

import contextlib
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path
from unittest import mock
from urllib.parse import urlsplit
from urllib.request import url2pathname

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("[0-9][0-9]_*.ipynb"))
SITE = ROOT / "_build" / "html"
# What tests/releases/freeze.py noted of each release, oldest first.
RELEASES = json.loads((ROOT / "tests/releases/releases.json").read_bytes())
INPUTS = ROOT / "tests" / "inputs"
QUIET_BROWSER = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


def archive(release):
    """What `blx book` of that release wrote, less its prose pages and pictures."""
    return zipfile.ZipFile(ROOT / "tests" / "releases" / f"{release}.zip")


def unpack(release, folder):
    with archive(release) as frozen:
        frozen.extractall(folder)
    return folder


def weather(days=1500, seed=0):
    """A made-up daily series with a yearly cycle and a short memory."""
    from scipy.signal import lfilter

    shocks = np.random.default_rng(seed).normal(scale=2, size=days)
    season = 20 + 7 * np.cos(2 * np.pi * np.arange(days) / 365.25)
    values = season + lfilter([1], [1, -0.6], shocks)
    return pd.Series(values, pd.date_range("2001-01-01", periods=days), name="Max")


def walk(days=600, seed=0):
    values = 100 + np.random.default_rng(seed).normal(size=days).cumsum()
    return pd.Series(values, pd.bdate_range("2001-01-01", periods=days), name="Close")


def room(times):
    """A made-up temperature with a daily cycle."""
    hours = np.asarray((times - times[0]) / pd.Timedelta("1h"))
    noise = np.random.default_rng(0).normal(0, 0.1, len(times))
    return pd.Series(
        20 + 2 * np.sin(2 * np.pi * hours / 24) + noise, times, name="temp"
    )


def remarks(result):
    return " ".join(result.attrs["remarks"])


def cells(notebook):
    return json.loads(notebook.read_text("utf-8"))["cells"]


def run_chapter(notebook, experiment=""):
    """Run a chapter here, with the code ``experiment`` added to its settings cell.

    Return its names, and each explorer with its widget and its first picture. A
    sketch has no widget here, as it moves only in a browser.
    """
    from blx._display import live, sketching
    from blx._display.explorer import picture

    made, original, sketch = [], live.widget, sketching.figure

    def record(explorer):
        widget = original(explorer)
        made.append((explorer, widget, picture(explorer, explorer.start)))
        return widget

    def record_sketch(explorer, *others):
        made.append((explorer, None, picture(explorer, explorer.start)))
        return sketch(explorer, *others)

    names = {}
    with (
        mock.patch.object(sketching, "figure", record_sketch),
        mock.patch.object(live, "widget", record),
        mock.patch("IPython.display.display"),
    ):
        for n, cell in enumerate(cells(notebook)):
            if cell["cell_type"] == "code":
                where = f"{notebook.name}, cell {n}"
                exec(compile("".join(cell["source"]), where, "exec"), names)
            if "parameters" in cell["metadata"].get("tags", []):
                exec(experiment, names)
    return names, made


def blx_command(*arguments, python=sys.executable, **options):
    return subprocess.run(
        [python, "-m", "blx", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"PYTHONUTF8": "1"},
        **options,
    )


@contextlib.contextmanager
def chromium(path):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER)


def local_path(address):
    return Path(url2pathname(urlsplit(address).path))


def megabytes(browser, path):
    """The size of a built page, with its scripts, styles, pictures and fonts."""
    page, loaded = browser.new_page(), set()
    page.on("request", lambda request: loaded.add(request.url))
    page.goto(path.as_uri(), wait_until="networkidle")
    page.evaluate("window.MathJax?.startup?.promise")
    page.close()
    return sum(local_path(address).stat().st_size for address in loaded) / 1e6

"""Settings shared by the tests, the doctests and the notebooks."""

import gc
import os

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

import blx
from blx.datasets import _files

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40
)
settings.load_profile("seeded")


def pytest_configure():
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for the notebooks' kernels
    if folder := _files.chosen_folder():
        os.environ["BLX_DATA"] = str(folder)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A notebook's cells, and tests that share a fixture, must keep to one worker."""
    for item in items:
        if not item.get_closest_marker("independent"):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


def pytest_collection_finish():
    gc.freeze()  # or each full collection would go through every test and library


@pytest.fixture(autouse=True)
def _doctest_names(doctest_namespace):
    doctest_namespace.update(blx=blx, np=np, pd=pd)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Under BLX_NO_SKIPS, a test that skips has failed."""
    report = yield
    if report.skipped and os.environ.get("BLX_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"Skipping is not allowed here: {report.longrepr}"
    return report

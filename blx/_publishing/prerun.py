"""Sphinx extension: run the notebooks side by side, before their pages are read.

MyST-NB would run them one at a time; this way it finds them in its cache. Only clean
runs are left there. It repeats any other itself, and reports what happens again.
"""

import contextlib
import os
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from jupyter_cache.executors.utils import single_nb_execution
from myst_nb.core.read import create_nb_reader
from sphinx.util import logging

MAX_KERNELS = 4  # each holds a few hundred megabytes

logger = logging.getLogger(__name__)


def read_notebook(app: Any, page: str) -> Any:
    """The notebook as MyST-NB will see it, or None if the page is not one to run."""
    path, config = Path(app.env.doc2path(page)), app.env.mystnb_config
    text = [path.read_text(app.config.source_encoding)]
    app.emit("source-read", page, text)
    reader = create_nb_reader(str(path), app.env.myst_config, config, text[0])
    if not reader or any(map(path.match, config.execution_excludepatterns)):
        return None
    notebook = reader.read(text[0])
    if config.metadata_key in notebook.metadata:  # it has its own rules
        return None
    if "kernelspec" in notebook.metadata:
        notebook.metadata.kernelspec.name = "python3"
    return notebook


def stderr(notebook: Any) -> str:
    return "".join(
        output.text
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if output.get("name") == "stderr"
    )


def folding(notebook: Any) -> list[Any]:
    return [cell.metadata for cell in notebook.cells if cell.cell_type == "code"]


def is_cached(cache: Any, notebook: Any) -> bool:
    """Look for a run worth keeping, and drop one that is not."""
    try:
        key = cache.match_cache_notebook(notebook).pk
    except KeyError:
        return False
    # A message on stderr fails the build, but may not come again. And the cache
    # would bring back the cells' old tags.
    run = cache.get_cache_bundle(key).nb
    if stale := stderr(run) or folding(run) != folding(notebook):
        cache.remove_cache(key)
    return not stale


def execute(notebook: Any, **options: Any) -> Any:
    try:
        return single_nb_execution(notebook, **options)
    except RuntimeError:  # kernels that start together can choose the same port
        return single_nb_execution(notebook, **options)


def prerun(app: Any, env: Any, pages: list[str]) -> None:
    config = env.mystnb_config
    if config.execution_mode != "cache":
        return
    cache = get_cache(config.execution_cache_path)
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MAX_KERNELS))
    runs = {}
    try:
        for page in pages:
            # MyST-NB reports a page that cannot be read or run, and says more.
            with contextlib.suppress(Exception):
                notebook = read_notebook(app, page)
                if notebook and not is_cached(cache, notebook):
                    run = pool.submit(
                        execute,
                        notebook,
                        cwd=str(Path(env.doc2path(page)).parent),
                        timeout=config.execution_timeout,
                        allow_errors=config.execution_allow_errors,
                    )
                    runs[run] = page
        for run in as_completed(runs):
            if run.exception() or (done := run.result()).err:
                continue
            if message := stderr(done.nb):
                logger.info("%s will run again, as it said: %s", runs[run], message)
            else:
                logger.info("Ran %s in %.1f seconds", runs[run], done.time)
                bundle = CacheBundleIn(done.nb, str(env.doc2path(runs[run])))
                cache.cache_notebook_bundle(
                    bundle, check_validity=False, overwrite=True
                )
    finally:
        pool.shutdown(cancel_futures=True)  # so that Ctrl-C starts no more


def setup(app: Any) -> dict[str, bool]:
    app.connect("env-before-read-docs", prerun)
    return {"parallel_read_safe": True}

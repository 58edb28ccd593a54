"""The build's strictness, its cache and its surroundings, on a tiny book."""

import json
import re
import shutil

import pytest

from blx._publishing import book, building, handout, manuscript, pages

from .support import ROOT, unpack

pytestmark = pytest.mark.slow

CONTENTS = "format: jb-book\nroot: book/index\n"
NOTICE = "holds the worked answers"


def notebook(prose="Words.", code="print(6 * 7)", kernel="python3", tags=(), **extra):
    run = {"outputs": [], "execution_count": None, "metadata": {"tags": list(tags)}}
    cells = [
        {"cell_type": "markdown", "source": f"# Page\n\n{prose}", "metadata": {}},
        {"cell_type": "code", "source": code, **run},
    ]
    spec = {"name": kernel, "display_name": kernel, "language": "python"}
    about = {"metadata": {"kernelspec": spec, **extra}, "nbformat": 4}
    return json.dumps({"cells": cells, "nbformat_minor": 4, **about})


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Every test builds where a pattern would misread the path."""
    folder = tmp_path / "Stats [2026] é"
    for part in ("book/_tools", "book/_static"):
        shutil.copytree(ROOT / part, folder / part)
    shutil.copy(ROOT / "_config.yml", folder)
    (folder / "_toc.yml").write_text(CONTENTS)
    monkeypatch.delenv("BLX_DATA", raising=False)
    monkeypatch.chdir(folder)
    return folder


def write(folder, **sources):
    """Write pages, given as a notebook's JSON or as Markdown."""
    for name, text in sources.items():
        suffix = "ipynb" if text.startswith("{") else "md"
        (folder / f"book/{name}.{suffix}").write_text(text, "utf-8")


def list_pages(folder, root, *names):
    chapters = [{"file": f"book/{name}"} for name in names]
    contents = {"format": "jb-book", "root": f"book/{root}", "chapters": chapters}
    (folder / "_toc.yml").write_text(json.dumps(contents))


def build(folder, **options):
    """The HTML of each page."""
    site = building.build(folder, **options)
    return {page.stem: page.read_text("utf-8") for page in site.glob("book/**/*.html")}


def test_a_book_through_three_builds(folder, tmp_path, monkeypatch, capfd):
    """One test, as each step needs the build before it."""
    shutil.copytree(ROOT / "blx", tmp_path / "copy/blx")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "copy"))
    runs = tmp_path / "runs.txt"
    counted = "import blx; print('v' + blx.__version__)\n"
    counted += f"_ = open({str(runs)!r}, 'a').write('x')"
    keyed = "import ipykernel\n"
    keyed += "print('Key:', 'curve_secretkey' in ipykernel.get_connection_info())"
    write(
        folder,
        index="# Front\n\nSee [this](other.ipynb) and [that](other.ipynb#sec-why).",
        counted=notebook(code=counted, kernel="conda-env-stats-py"),
        tagged=notebook(code=keyed),
        # With rules of its own, it is MyST-NB that starts the kernel.
        other=notebook(
            '## Why <a id="sec-why"></a>', keyed, mystnb={"execution_mode": "force"}
        ),
    )
    list_pages(folder, "index", "counted", "tagged", "other")
    (folder / "_build/executed").mkdir(parents=True)
    (folder / "_build/executed/.DS_Store").touch()
    for place in (folder, folder / "book"):
        (place / "random.py").write_text("raise SystemExit('my homework')")
        (place / "draft.ipynb").write_text(notebook(code="1 / 0"))
    built = build(folder)
    assert set(built) == {"index", "counted", "tagged", "other"}
    assert "Key: True" in built["tagged"] and "Key: True" in built["other"]
    assert "without encryption" not in capfd.readouterr().err
    assert 'href="other.html#sec-why"' in built["index"]
    assert "tag_hide-input" not in built["tagged"] and NOTICE not in built["index"]

    # Results outlast a change of prose but not of tags, and a page leaves no trace.
    write(
        folder,
        counted=notebook("Other words.", counted, kernel="conda-env-stats-py"),
        tagged=notebook(code=keyed, tags=["hide-input"]),
    )
    list_pages(folder, "index", "counted", "tagged")
    built = build(folder)
    assert "Other words." in built["counted"] and runs.read_text() == "x"
    assert "tag_hide-input" in built["tagged"]
    assert "See this and that." in pages.parse(built["index"]).text
    script = (folder / "_build/html/_static/blx-search.js").read_text("utf-8")
    assert "other.html" not in built["index"] + script and "tagged.html" in script
    assert not list(folder.glob("_build/html/**/other.*"))

    # A change to blx runs the code again, and the front page may go too.
    with (tmp_path / "copy/blx/__init__.py").open("a") as file:
        file.write("__version__ = '99.0'\n")
    write(folder, ours="# Ours\n\nNot [theirs](index.md).\n")
    list_pages(folder, "ours", "counted")
    assert "v99.0" in build(folder)["counted"]
    printed = manuscript.assemble(folder / "_build/html")
    assert "Not <span>theirs</span>" in printed and NOTICE not in printed


def test_each_fault_fails_the_build_for_as_long_as_it_lasts(folder, capfd):
    noise = "import os, sys\nif os.path.exists('noisy'): print('Oh', file=sys.stderr)"
    (folder / "book/noisy").touch()
    write(
        folder,
        index="# Front\n\nSee [there](loud.ipynb#gone).",
        loud=notebook(code=noise),
        broken=notebook(code="1 / 0"),
        astray="# Astray\n\nA [link](nowhere.md).",
    )
    list_pages(folder, "index", "loud", "broken", "astray")
    for _ in range(2):
        with pytest.raises(ValueError, match="The build failed"):
            build(folder)
        said = capfd.readouterr().err
        warned = set(re.findall(r"book.(\w+)\.\w+:\S* WARNING", said))
        assert warned == {"index", "loud", "broken", "astray"}
        assert "as it said: Oh" in said

    # A lost anchor is forgiven among edited pages.
    (folder / "book/noisy").unlink()
    list_pages(folder, "index", "loud")
    built = build(folder, kept=["book/loud.ipynb"])
    assert 'href="loud.html#gone"' in built["index"]
    assert "stderr highlight" not in built["loud"]


@pytest.mark.parametrize(
    ("release", "edited"),
    [
        ("2cd140a", "_config.yml blx_sphinx.py"),
        ("4a1d03b", "_config.yml blx_sphinx.py"),
        ("4a1d03b", "blx_sphinx.py blx_apparatus.py numbering.py"),
        ("4a1d03b", "blx_apparatus.py numbering.py"),
    ],
)
def test_a_releases_edited_tools_still_build(release, edited, folder, capfd):
    shutil.rmtree(folder / "book/_tools")
    unpack(release, folder)
    for name in edited.split():
        with next(folder.rglob(name)).open("a") as file:
            file.write("# Mine\n")
    kept = handout.write(ROOT, folder)
    assert len(kept) == len(edited.split())
    (folder / "book/index.md").unlink()
    (folder / "_toc.yml").write_text(CONTENTS)
    prose = '> **Theorem 1.1.** <a id="thm-one"></a> See [a page left out](api.md).'
    write(folder, index=notebook(prose))
    page = build(folder, kept=kept)["index"]
    assert page.count('class="blx-theorem"') == page.count('id="blx-source"') == 1
    said = capfd.readouterr().err
    assert said.count("Ran book/index") == 1 and "without encryption" not in said


def test_an_instructors_edited_contents(folder, tmp_path, monkeypatch):
    """They gain a later edition's pages, and every page says whose copy it is."""
    source = shutil.copytree(folder, tmp_path / "source")
    monkeypatch.setattr(handout, "sources", lambda: source)
    handout.write(source, folder)
    write(folder, mine="# Mine\n")
    list_pages(folder, "index", "mine.md")
    mine = (folder / "_toc.yml").read_text()
    write(source, index="# Welcome\n\nSee [this](later.md).\n", later="# Later\n")
    list_pages(source, "index", "later")
    book.write_and_build(folder, instructor=True)
    site = folder / "_build/instructor/html"
    page = (site / "book/index.html").read_text("utf-8")
    assert 'href="mine.html"' in page and 'href="later.html"' in page
    assert (folder / "_toc.yml").read_text() == mine
    for name in ("book/index", "book/mine", "book/later", "search", "genindex"):
        assert NOTICE in (site / f"{name}.html").read_text("utf-8"), name
    assert NOTICE in manuscript.assemble(site)

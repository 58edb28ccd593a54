"""Install as a reader would, outside the checkout, and follow the docs there."""

import os
import re
import shutil
import subprocess
import sys
import venv
from functools import cache
from pathlib import Path

import pytest

from blx._publishing import handout

from .support import ROOT, unpack

pytestmark = pytest.mark.slow

DOCS = [ROOT / "README.md", *sorted(ROOT.glob("book/*.md"))]
ANSWER = "<strong>Worked answer.</strong>"
EDITED, PLAIN = "notebooks/03_simulation", "notebooks/05_bom"
PAGES = (EDITED, PLAIN, "book/teaching", "book/api", "book/references")
INSTALL = ("pip", "install", "--quiet", "--no-compile")  # most files are never imported


def run(command, folder, environment=None, **options):
    """Run with ``environment`` activated and no records in reach."""
    variables = {
        k: v for k, v in os.environ.items() if k not in ("BLX_DATA", "PYTHONPATH")
    }
    variables["XDG_CACHE_HOME"] = str(folder / "cache")
    variables.setdefault("PIP_CACHE_DIR", pip_cache())
    if environment:
        variables["PATH"] = f"{environment / 'bin'}{os.pathsep}{variables['PATH']}"
    return subprocess.run(
        command,
        shell=isinstance(command, str),
        cwd=folder,
        env=variables,
        capture_output=True,
        text=True,
        **options,
    )


@cache
def pip_cache():
    command = [sys.executable, "-m", "pip", "cache", "dir"]
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


def succeed(*arguments, **options):
    done = run(*arguments, **options)
    assert done.returncode == 0, f"{done.args}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def steps(document):
    """A page's Python blocks and `$` commands, in order."""
    for kind, block in re.findall(
        r"```(python|console)\n(.*?)```", document.read_text("utf-8"), re.S
    ):
        if kind == "python":
            yield ["python", "-c", block]
        else:
            yield from (
                line[2:] for line in block.splitlines() if line.startswith("$ ")
            )


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree, uncommitted edits included, as a repository of its own."""
    copy = tmp_path_factory.mktemp("install") / "repository"
    ignored = shutil.ignore_patterns(".git", ".venv*", "*cache*", "_build", "dist")
    shutil.copytree(ROOT, copy, ignore=ignored)
    identity = "-c user.name=test -c user.email= -c commit.gpgsign=false"
    succeed(f"git init -q && git add -A && git {identity} commit -qm Copy", copy)
    return copy


@pytest.fixture(scope="module")
def wheel(repository):
    output = repository.parent / "dist"
    succeed([sys.executable, "-m", "build", "-o", output, repository], output.parent)
    return next(output.glob("*.whl")).as_uri()


@pytest.fixture(scope="module")
def bare(wheel, tmp_path_factory):
    """A place for ``run``, and what its commands gave before it had the book extra."""
    folder = tmp_path_factory.mktemp("reader")
    venv.create(folder / "environment", with_pip=True)
    here = folder, folder / "environment"
    succeed([*INSTALL, f"blx-book @ {wheel}"], *here)
    (folder / "ramp.txt").write_text("\n".join(f"{2.5 * n}" for n in range(20)))
    commands = ["pip freeze", "blx forecast ramp.txt --plot fan.png", "blx book no"]
    return here, [run(command, *here) for command in commands]


@pytest.fixture(scope="module")
def here(bare, wheel):
    """That place with the book extra, and a teacher's folder of two chapters: one as
    it is today, and one that she edited in the first release."""
    here, _ = bare
    tested = here[0] / "constraints.txt"
    tested.write_text((ROOT / "requirements.txt").read_text().replace("-e .", ""))
    succeed([*INSTALL, "-c", tested, f"blx-book[book] @ {wheel}"], *here)
    folder = unpack("2cd140a", here[0] / "handout")
    edited = folder / f"{EDITED}.ipynb"
    edited.write_bytes(edited.read_bytes().replace(b"What we found", b"What I found"))
    handout.write(ROOT, folder)
    contents = (folder / "_toc.yml").read_text().splitlines(keepends=True)
    kept = [
        line for line in contents if "file:" not in line or line.split()[-1] in PAGES
    ]
    (folder / "_toc.yml").write_text("".join(kept))
    (folder / "book/teaching.md").write_text("# Our own plan\n")
    return here


@pytest.fixture(scope="module")
def said(here):
    """What the docs' commands and examples print on stderr, run in order."""
    runs = [
        run(step, *here)
        for document in DOCS
        for step in steps(document)
        if not str(step).startswith("make ")  # CI runs those, in the clone
    ]
    for done in runs:
        assert done.returncode == 0, f"{done.args}\n{done.stdout}\n{done.stderr}"
    return "".join(done.stderr for done in runs)


def page(here, name, site="_build/html"):
    return (here[0] / "handout" / site / f"{name}.html").read_text("utf-8")


def test_the_bare_package_forecasts_and_says_what_the_book_needs(bare):
    installed, forecast, refusal = bare[1]
    assert "numpy" in installed.stdout
    assert not re.search(
        r"^(jupyter|ipy|sphinx|playwright)", installed.stdout, re.I | re.M
    )
    assert re.search(r"^20,50(\.0*)?,", forecast.stdout, re.M), forecast.stderr
    assert refusal.returncode == 1 and "[book]" in refusal.stderr


def test_installing_from_git_gives_the_wheels_files(repository, wheel, tmp_path):
    def files(address, name):
        pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-compile"]
        succeed([*pip, "--target", name, f"blx-book @ {address}"], tmp_path)
        return {
            path.relative_to(tmp_path / name): path.read_bytes()
            for pattern in ("blx/**/*.*", "*/METADATA", "*/entry_points.txt")
            for path in (tmp_path / name).glob(pattern)
        }

    # Older versions of pip refuse an address with no host.
    from_git = files(f"git+file://localhost{repository}", "git")
    assert Path("blx/_sources/_toc.yml") in from_git
    assert from_git == files(wheel, "wheel")


def test_the_docs_commands_build_every_edition_on_the_stand_ins(here, said):
    assert "Melbourne daily maximum" in page(here, PLAIN)
    assert "blx.extrapolate" in page(here, "book/api")
    folder = here[0] / "handout"
    assert (folder / "_build/book.pdf").read_bytes().startswith(b"%PDF")
    assert (folder / "_build/slides/index.html").is_file()
    for built in folder.glob("_build/html/**/*.html"):
        assert not re.search(r"(04_asx|glossary)\.html", built.read_text("utf-8"))


def test_a_teachers_edits_are_kept_and_built(here, said):
    kept = set(re.findall("Kept your version of (.*)", said))
    assert kept == {"_toc.yml", "book/teaching.md", f"{EDITED}.ipynb"}
    assert "What I found" in page(here, EDITED) and "<svg" in page(here, EDITED)
    assert "Our own plan" in page(here, "book/teaching")
    assert "04_asx" not in (here[0] / "handout/_toc.yml").read_text()


def test_only_the_instructors_build_has_the_worked_answers(here, said):
    assert page(here, PLAIN, "_build/instructor/html").count(ANSWER) >= 2
    succeed("blx book handout", *here)
    assert ANSWER not in page(here, PLAIN)
    assert not list(here[0].glob("handout/**/answers"))


def test_the_docs_name_only_real_make_targets():
    targets = " ".join(
        re.findall(r"^([\w -]+):(?!=)", (ROOT / "Makefile").read_text(), re.M)
    ).split()
    named = {
        t
        for document in DOCS
        for t in re.findall(r"(?:`|\$ )make ([\w-]+)", document.read_text("utf-8"))
    }
    assert {"book", "lab", "test", "data"} <= named <= set(targets)

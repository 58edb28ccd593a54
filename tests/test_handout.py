"""Writing the book into a folder, from one edition to the next."""

import json
import re
import shutil
import subprocess

import pytest

from blx._publishing import handout
from blx._publishing.extension import fingerprint

from .support import NOTEBOOKS, RELEASES, ROOT, blx_command, unpack


@pytest.fixture
def source(tmp_path):
    for name in ("_toc.yml", "book/a.md", "book/b.md", "book/.ipynb_checkpoints/c.md"):
        (tmp_path / "source" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "source" / name).write_text("first edition")
    return tmp_path / "source"


def test_a_new_edition_updates_only_untouched_files(source, tmp_path):
    out = tmp_path / "out"
    assert handout.write(source, out) == []
    assert set(json.loads((out / handout.MANIFEST).read_text())["files"]) == {
        "_toc.yml",
        "book/a.md",
        "book/b.md",
    }
    (out / "book/a.md").write_text("my edit")
    for name in ("a", "b"):
        (source / f"book/{name}.md").write_text("second edition")
    for _ in range(2):
        assert handout.write(source, out) == ["book/a.md"]
    assert (out / "book/a.md").read_text() == "my edit"
    assert (out / "book/b.md").read_text() == "second edition"


@pytest.mark.parametrize("manifest", [None, "not json", "[]"])
def test_files_of_unknown_origin_are_never_overwritten(source, tmp_path, manifest):
    (tmp_path / "_toc.yml").write_text("someone else's")
    if manifest:
        (tmp_path / handout.MANIFEST).write_text(manifest)
    assert handout.write(source, tmp_path) == ["_toc.yml"]
    assert (tmp_path / "_toc.yml").read_text() == "someone else's"


def test_the_fingerprint_follows_the_code_and_the_data(cache, tmp_path):
    package = shutil.copytree(ROOT / "blx", tmp_path / "blx")
    cache.mkdir()
    seen = [fingerprint(package)]
    assert fingerprint(package) == seen[0]
    for path in [
        "blx/operators.py",
        "blx/paper/recorded.json",
        *["cache/CBA.AX.csv"] * 2,
    ]:
        with (tmp_path / path).open("a") as file:
            file.write(" ")
        seen.append(fingerprint(package))
    assert len(set(seen)) == len(seen)


def test_other_line_ends_are_not_an_edit(source, tmp_path):
    out = tmp_path / "out"
    (source / "book/a.md").write_bytes(b"first\nedition\n")
    handout.write(source, out)
    (out / "book/a.md").write_bytes(b"first\r\nedition\r\n")
    (source / "book/a.md").write_text("second edition")
    assert handout.write(source, out) == []
    assert (out / "book/a.md").read_text() == "second edition"


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_folder_keeps_its_edit_and_gains_the_chapters(release, tmp_path):
    folder = unpack(release, tmp_path / "folder")
    edited = folder / "notebooks/07_drop_off.ipynb"
    mine = edited.read_bytes().replace(b"What we found", b"What I found")
    edited.write_bytes(mine)
    assert handout.write(ROOT, folder) == ["notebooks/07_drop_off.ipynb"]
    for notebook in NOTEBOOKS:
        wanted = mine if notebook.name == edited.name else notebook.read_bytes()
        assert (folder / "notebooks" / notebook.name).read_bytes() == wanted


def tools(folder):
    return {path.relative_to(folder) for path in folder.glob("book/_tools/**/*.py")}


@pytest.mark.parametrize("release", ["2cd140a", "4a1d03b"])
def test_tools_that_the_book_no_longer_has_are_removed(release, tmp_path):
    assert tools(unpack(release, tmp_path)) - tools(ROOT)
    assert handout.write(ROOT, tmp_path) == []
    assert tools(tmp_path) == tools(ROOT)
    manifest = json.loads((tmp_path / handout.MANIFEST).read_text())
    assert manifest["format"] == 1
    assert "book/_tools/make_record.py" not in manifest["files"]


@pytest.mark.parametrize("name", ["blx_sphinx.py", "numbering.py", "mine.py"])
def test_old_tools_stay_while_a_readers_code_may_import_them(name, tmp_path):
    with (unpack("4a1d03b", tmp_path) / "book/_tools" / name).open("a") as file:
        file.write("# Mine\n")
    before = tools(tmp_path)
    for _ in range(2):
        kept = handout.write(ROOT, tmp_path)
        assert kept == ([] if name == "mine.py" else [f"book/_tools/{name}"])
    assert tools(tmp_path) == before | tools(ROOT)


def test_all_of_the_book_is_handed_out_and_nothing_else(tmp_path):
    def files(folder):
        return {
            path.relative_to(folder)
            for path in folder.rglob("*.*")
            if not re.search(r"/\.|__pycache__", f"/{path.relative_to(folder)}")
        }

    handout.write(ROOT, tmp_path)
    assert files(tmp_path / "book") == files(ROOT / "book")
    assert {path.name for path in tmp_path.iterdir()} == {
        handout.MANIFEST,
        *handout.PARTS,
    }


@pytest.mark.skipif(not shutil.which("git"), reason="needs Git")
def test_git_on_windows_leaves_the_line_ends_alone(tmp_path):
    sample = "tests/inputs/yahoo_null_row.csv"
    names = [".gitattributes", ".ci/run", "Makefile", sample]
    for name in names:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    for command in ("init -q", "add -A", "checkout-index -a --prefix=clone/"):
        git = ["git", "-c", "core.autocrlf=true", *command.split()]
        subprocess.run(git, cwd=tmp_path, check=True)
    for name in names:
        assert (tmp_path / "clone" / name).read_bytes() == (ROOT / name).read_bytes()


def test_the_command_starts_beside_a_students_random_py(tmp_path):
    (tmp_path / "random.py").write_text("raise SystemExit('my homework')")
    done = blx_command("book", "--help", cwd=tmp_path)
    assert done.returncode == 0, done.stderr

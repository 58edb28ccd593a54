"""A command that fails, at whatever point, changes no file."""

import errno
import os
import sys
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from blx import plots
from blx._app import cli

from .support import walk

PANEL = plots.Panel("x", "y").line([0, 1], [0, 1], "data")


def full(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def files():
    return {str(p): p.is_file() and p.read_bytes() for p in Path().rglob("*")}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    walk(20).to_csv("a.csv")
    for name in ("old.svg", "other.pdf"):
        Path(name).write_text("precious")


@pytest.fixture
def drawing(monkeypatch):
    """Draw at no cost. The disk fills up partway through a PDF."""

    def save(*_, path):
        Path(path).write_text("drawn")
        if Path(path).suffix == ".pdf":
            full()

    monkeypatch.setattr(plots, "save", save)


def fails(command, capsys):
    before = files()
    assert cli.main(command.split()) == 1
    assert files() == before
    return capsys.readouterr()


@pytest.mark.parametrize("command", ["forecast", "fill"])
@pytest.mark.parametrize(
    ("plot", "words"),
    [
        ("no/a.png", "no/a.png: No such"),
        ("other.pdf", "other.pdf: No space"),
        ("folder.png", "folder.png: "),
        ("folder.png/../old.svg", "--plot and --diagnostics are the same file"),
        ("link.png", "FILE and --plot are the same file"),
    ],
)
def test_a_bad_second_picture(command, plot, words, drawing, capsys):
    Path("folder.png").mkdir()
    os.link("a.csv", "link.png")
    said = fails(f"{command} a.csv --diagnostics old.svg --plot {plot}", capsys)
    assert words in said.err and said.err.count("\n") == 1 and not said.out


def test_two_new_pictures_cannot_share_a_path(drawing, capsys):
    said = fails("forecast a.csv --diagnostics new.png --plot ./new.png", capsys)
    assert "same file" in said.err


@pytest.mark.parametrize("fault", ["closed", "no reader", "not writable"])
def test_output_that_cannot_be_printed(fault, drawing, monkeypatch, capsys):
    reading, writing = os.pipe()
    os.close(reading if fault == "no reader" else writing)
    # Closing the stream flushes it, as Python does on exit: that must not fail again.
    with open(writing if fault == "no reader" else reading, "w") as stream:
        monkeypatch.setattr(sys, "stdout", None if fault == "closed" else stream)
        said = fails("forecast a.csv --diagnostics old.svg --plot new.png", capsys)
    assert ("standard output" in said.err) == (fault != "no reader")


def test_remarks_stay_out_of_the_csv_with_no_standard_error(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stderr", None)
    assert cli.main(["forecast", "a.csv"]) == 0
    assert capsys.readouterr().out.startswith("date,forecast")


@pytest.mark.parametrize("pair", ["old.svg new.svg", "new.svg old.svg"])
def test_a_picture_is_put_back_if_the_next_cannot_take_its_place(
    pair, drawing, monkeypatch, capsys
):
    replace, faults = os.replace, iter([False, True, False])
    monkeypatch.setattr(
        os, "replace", lambda *a: full() if next(faults) else replace(*a)
    )
    fails("fill a.csv --plot {} --diagnostics {}".format(*pair.split()), capsys)


def test_a_save_that_stops_halfway_keeps_the_old_picture(monkeypatch):
    monkeypatch.setattr(
        Figure, "savefig", lambda _, path: full(Path(path).write_text(""))
    )
    before = files()
    with pytest.raises(OSError, match=r"old\.svg") as caught:
        plots.save(PANEL, path="old.svg")
    assert files() == before and caught.value.errno == errno.ENOSPC


def test_a_save_keeps_links_and_permissions_and_gives_a_bare_name_its_suffix():
    Path("link.svg").symlink_to("old.svg")
    Path("old.svg").chmod(0o640)
    plots.save(PANEL, path="link.svg")
    assert Path("link.svg").is_symlink() and "<svg" in Path("old.svg").read_text()
    assert Path("old.svg").stat().st_mode & 0o777 == 0o640
    plots.save(PANEL, path="bare")
    assert files().keys() == {"a.csv", "old.svg", "other.pdf", "link.svg", "bare.png"}

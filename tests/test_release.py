"""People have edited copies of the released notebooks, so those must keep running."""

import hashlib
import json
import subprocess

import freeze
import pytest
from packaging.version import Version

import blx
from blx._publishing import handout

from .support import NOTEBOOKS, RELEASES, ROOT, archive

# Bare checks in released notebooks that the present estimator fails, and by how much.
WAIVED = {
    ("2cd140a", "notebooks/07_drop_off.ipynb"): [
        # blx.forecast is no longer that predictor. From 92 origins of Melbourne's
        # anomalies its MAE is 3.153, and the predictor's 3.172.
        'assert np.allclose(ahead, blx.forecast(anomaly, 7)["forecast"])',
    ],
    ("20ae4fc", "notebooks/13_model_checking.ipynb"): [
        # The residuals are of a warped scale, so a quartic leaves 0.57 of their spread.
        "assert np.std(left[1:] - arch) < 0.2 * left.std()",
    ],
}


def notebooks(release):
    with archive(release) as frozen:
        return [name for name in frozen.namelist() if name.endswith(".ipynb")]


def code(notebook):
    cells = json.loads(notebook)["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def superseded():
    """Each released notebook, unless its code runs anyway: as a chapter of today,
    which is built on both kinds of data, or as another release's."""
    run = [code(path.read_bytes()) for path in NOTEBOOKS]
    for release in RELEASES:
        with archive(release) as frozen:
            for name in notebooks(release):
                if (cells := code(frozen.read(name))) not in run:
                    run.append(cells)
                    yield release, name


@pytest.mark.parametrize("release", RELEASES)
def test_the_frozen_copies_are_what_the_release_wrote(release):
    assert len(notebooks(release)) == RELEASES[release]["notebooks"]
    with archive(release) as frozen:
        hashes = json.loads(frozen.read(handout.MANIFEST))["files"]
        for name in set(frozen.namelist()) - {handout.MANIFEST}:
            assert hashlib.sha256(frozen.read(name)).hexdigest() == hashes[name]


@pytest.mark.parametrize("release", RELEASES)
def test_pip_would_upgrade_the_release(release):
    assert Version(blx.__version__) > Version(RELEASES[release]["version"])


def lost(released, today):
    """The names, flags and arguments that a program could no longer use as it did."""
    for name, words in released.items():
        before, now = words.split(), today.get(name)
        if now is None:
            yield name
        elif name.startswith("blx "):
            yield from (f"{name} {flag}" for flag in before if flag not in now)
        else:
            by_place = [word for word in before if not word.startswith("*")]
            moved = now[: len(by_place)] != by_place
            named = {word.lstrip("*") for word in now}
            if moved or not named >= {word.lstrip("*") for word in before}:
                yield name


def test_every_released_name_argument_and_flag_is_still_there():
    today = freeze.surface((ROOT / "book/api.md").read_text("utf-8"))
    for facts in RELEASES.values():
        assert not list(lost(facts.get("surface", {}), today))
    other = {"blx.gone": "", "blx.smooth": "omega", "blx.fit": "*x", "blx data": "--x"}
    assert len(list(lost(other, today))) == 4


@pytest.mark.slow
def test_the_script_freezes_a_commit(tmp_path):
    if subprocess.run(["git", "rev-parse", "HEAD"], cwd=ROOT).returncode:
        pytest.skip("needs a Git clone")
    files = {
        "tests/releases/releases.json": "{}",
        "blx/_publishing/editions.json": '{"earlier": ["book/index"]}',
        "blx/__init__.py": subprocess.check_output(
            ["git", "show", "HEAD:blx/__init__.py"], cwd=ROOT, text=True
        ),
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
    freeze.freeze("HEAD", tmp_path)
    releases, editions, source = ((tmp_path / n).read_text("utf-8") for n in files)
    ((commit, facts),) = json.loads(releases).items()
    assert facts["notebooks"] >= 15 and "*omega" in facts["surface"]["blx.smooth"]
    assert (tmp_path / f"tests/releases/{commit}.zip").exists()
    added = list(json.loads(editions).values())[-1]
    assert "notebooks/01_definitions" in added and "book/index" not in added
    assert Version(source.split('__version__ = "')[1].split('"')[0]) > Version(
        facts["version"]
    )
    with pytest.raises(SystemExit, match="frozen already"):
        freeze.freeze("HEAD", tmp_path)


@pytest.mark.slow
@pytest.mark.independent
@pytest.mark.parametrize(("release", "name"), list(superseded()))
def test_runs_unchanged(
    release, name, request, monkeypatch, tmp_path, tmp_path_factory
):
    """Releases take turns with the two sets of data."""
    import nbclient
    import nbformat

    if list(RELEASES).index(release) % 2:
        request.getfixturevalue("records")
    else:
        monkeypatch.delenv("BLX_DATA", raising=False)
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp()))
    with archive(release) as frozen:
        notebook = nbformat.reads(frozen.read(name).decode(), 4)
    for check in WAIVED.get((release, name), []):
        (cell,) = (cell for cell in notebook.cells if check in cell.source)
        cell.source = cell.source.replace(check, "")
    run = nbclient.execute(notebook, cwd=tmp_path, timeout=600)
    outputs = [output for cell in run.cells for output in cell.get("outputs", [])]
    # A message on stderr would fail the build of a folder that holds this notebook.
    assert outputs and not [o.text for o in outputs if o.get("name") == "stderr"]

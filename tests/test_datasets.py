import hashlib
import http.server
import os
import threading
import zipfile
from dataclasses import replace

import pandas as pd
import pytest

from blx import datasets
from blx._app import cli
from blx.datasets import _download, _files

from .support import walk


def test_stand_ins_say_what_they_are(cache):
    weather, test = datasets.load("perth"), datasets.load("cba", "Low", period="paper")
    trial = datasets.load("asx200", "Low", period="paper")
    assert weather.name == "Melbourne daily maximum, 1981–1990"
    assert list(weather.index[weather.isna()].strftime("%F")) == [
        "1984-02-29",
        "1988-02-29",
    ]
    assert (test.name, len(test)) == ("S&P 500 low, 2017–2018", 253)
    assert trial.index[-1] < test.index[0]
    assert "make data" in datasets.notice(weather)


def test_a_wrong_blx_data_is_an_error(cache, tmp_path, monkeypatch):
    monkeypatch.setenv("BLX_DATA", str(tmp_path / "nowhere"))
    with pytest.raises(ValueError, match="not a folder"):
        datasets.load("cba")
    monkeypatch.setenv("BLX_DATA", str(tmp_path))
    with pytest.raises(ValueError, match=r"has no CBA\.AX\.csv"):
        datasets.load("cba")
    walk().to_frame().assign(High=1, Low=1).to_csv(
        tmp_path / "CBA.AX.csv", index_label="Date"
    )
    with pytest.raises(ValueError, match="does not hold the paper's CBA values"):
        datasets.load("cba")


def test_a_relative_blx_data_works_from_the_notebooks_folder(tmp_path, monkeypatch):
    for name in ("records", "notebooks"):
        (tmp_path / name).mkdir()
    monkeypatch.setenv("BLX_DATA", "records")
    monkeypatch.setenv("PWD", str(tmp_path))
    monkeypatch.chdir(tmp_path / "notebooks")
    assert _files.chosen_folder() == (tmp_path / "records").resolve()


def test_a_readers_own_download_works(records, cache):
    cache.mkdir()
    prices = pd.read_csv(records["cba"], index_col="Date").loc["2017-01":"2019-06"]
    later = prices.assign(**{"Adj Close": 0.8 * prices["Adj Close"]}).round(5)
    later.iloc[::-1].to_csv(cache / "CBA.AX.csv")
    with zipfile.ZipFile(cache / "IDCJAC0010_009225_1800.zip", "w") as archive:
        archive.write(records["perth"], "IDCJAC0010_009225_1800_Data.csv")
        archive.writestr("IDCJAC0010_009225_1800_Note.txt", "Notes")
    adjusted = datasets.load("cba", "Adj Close", period="paper")
    assert adjusted.iloc[-1] == pytest.approx(prices["Close"]["2018-10-11"])
    assert (
        datasets.load("perth", period="control").name
        == "Perth Metro daily maximum, 2016"
    )

    later.loc["2018-03-01", "Low"] += 0.01
    later.to_csv(cache / "CBA.AX.csv")
    with pytest.raises(ValueError, match="does not hold"):
        datasets.load("cba")


GOOD = b"Date,High,Low,Close\n2018-01-02,3,1,2\n2018-01-03,4,2,3\n"


@pytest.fixture
def offer(cache, tmp_path, monkeypatch):
    """Serve one made-up record on loopback, from sources that behave as named."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            first = asked.count(self.path) == 1
            if self.path == "/dropped" and first:
                return
            if self.path.startswith("http:"):  # It is asked as a proxy.
                self.send_response(407 if self.path.endswith("refused") else 200)
                self.end_headers()
                self.wfile.write(b"\n<!DOCTYPE html><title>Sign in</title>")
                return
            statuses = {"/missing": 404, "/down": 503, "/busy": 503 if first else 200}
            self.send_response(statuses.get(self.path, 200))
            self.send_header("Content-Length", str(len(GOOD)))
            self.end_headers()
            self.wfile.write(
                {"/altered": GOOD[::-1], "/cut": GOOD[:9]}.get(self.path, GOOD)
            )

        def log_message(self, *_):
            pass

    server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    (tmp_path / "good.csv").write_bytes(GOOD)
    record = _files.RECORDS["cba"]
    record = replace(record, checksum=_files.checksum(tmp_path / "good.csv", record))
    monkeypatch.setattr(_files, "RECORDS", {"cba": record})
    monkeypatch.setattr(_download, "HOST", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setattr(_download, "PAUSES", (0, 0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def use(*sources):
        hashes = dict.fromkeys(sources, hashlib.sha256(GOOD).hexdigest())
        monkeypatch.setattr(_download, "SOURCES", {"cba": hashes})
        return asked

    yield use
    server.shutdown()
    server.server_close()


def test_download_shows_terms_and_progress_and_fetches_once(offer, cache, capsys):
    asked = offer("good")
    assert cli.main(["data"]) == cli.main(["data"]) == 0
    assert (cache / "CBA.AX.csv").read_bytes() == GOOD
    assert asked == ["/good"]
    said = capsys.readouterr().err
    assert (
        said.index("written permission") < said.index("100%") < said.index("already in")
    )


@pytest.mark.parametrize("fault", ["missing", "altered", "cut"])
def test_a_broken_source_leaves_nothing_and_the_second_is_tried(
    fault, offer, cache, capsys
):
    offer(fault)
    assert cli.main(["data"]) == 1
    assert "By hand" in capsys.readouterr().err
    assert list(cache.iterdir()) == []
    offer(fault, "good")
    assert cli.main(["data"]) == 0
    assert [path.name for path in cache.iterdir()] == ["CBA.AX.csv"]


@pytest.mark.parametrize(
    ("source", "tries", "status"),
    [
        ("busy", 2, 0),
        ("dropped", 2, 0),
        ("down", 3, 1),
        ("cut", 3, 1),
        ("missing", 1, 1),
        ("altered", 1, 1),
    ],
)
def test_only_a_passing_fault_is_tried_again(source, tries, status, offer):
    asked = offer(source)
    assert cli.main(["data"]) == status
    assert len(asked) == tries


def test_a_file_that_fails_the_check_is_set_aside_not_lost(offer, cache):
    offer("good")
    cache.mkdir()
    (cache / "CBA.AX.csv").write_text("my notes")
    assert cli.main(["data"]) == 0
    assert {path.read_bytes() for path in cache.rglob("*.csv")} == {GOOD, b"my notes"}


@pytest.mark.parametrize(
    ("proxy", "source", "words"),
    [
        ("http://me:secret@127.0.0.1:port", "good", "proxy settings"),
        ("http://", "good", "proxy settings"),
        ("{host}", "refused", "407"),
        ("{host}", "good", "a web page"),
        ("", "altered", "wrong hash"),
    ],
)
def test_a_fault_is_named_for_what_it_is(
    proxy, source, words, offer, monkeypatch, capsys
):
    offer(source)
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("http_proxy", proxy.format(host=_download.HOST))
    assert cli.main(["data"]) == 1
    said = capsys.readouterr().err
    assert words in said and "secret" not in said
    assert ("hash" in said) == (source == "altered")


def test_a_run_that_fails_keeps_new_records_and_replaces_none(
    offer, cache, monkeypatch, capsys
):
    offer("good")
    record, good = _files.RECORDS["cba"], _download.SOURCES["cba"]
    sources = {"cba": good, "asx200": {"missing": ""}, "perth": good}
    records = {name: replace(record, file_names=(f"{name}.csv",)) for name in sources}
    monkeypatch.setattr(_download, "SOURCES", sources)
    monkeypatch.setattr(_files, "RECORDS", records)
    cache.mkdir()
    (cache / "cba.csv").write_text("my notes")
    assert cli.main(["data"]) == 1
    left = {path.name: path.read_bytes() for path in cache.iterdir()}
    assert left == {"cba.csv": b"my notes", "perth.csv": GOOD}
    assert "cba.csv is left as it was" in capsys.readouterr().err

"""``blx data``: the only code in the project that uses the network."""

import hashlib
import io
import re
import sys
import time
from http.client import IncompleteRead
from itertools import starmap
from operator import methodcaller
from pathlib import Path
from urllib.parse import quote

from .._files.output import free_name, replacing
from . import _files

HOST = "https://raw.githubusercontent.com"
TIMEOUT = 30  # seconds
PAUSES = (1, 3)  # seconds before each further try
PASSING = {408, 429, 500, 502, 503, 504}  # HTTP statuses that may not recur

TERMS = """\
These records belong to their publishers and are not part of blx.
  CBA and ASX 200 prices: Yahoo Finance, under Yahoo's terms of service.
  Perth Metro temperatures: Bureau of Meteorology, copyright Commonwealth of
  Australia. Acknowledge the source. Beyond what the Copyright Act 1968 allows,
  do not reproduce, modify or supply them without written permission.
They are fetched from public copies on GitHub, for your own study."""

_SHARES = (
    "Prijwal-Naidu/UNIT-Python-for-Finance/a900b93f1181993e811a223076e2ff7b0abc2229"
)
_PERTH = "IDCJAC0010_009225_1800"

# For each record, in the order tried: repository/commit/path, and its SHA-256.
SOURCES = {
    "cba": {
        f"{_SHARES}/CBA.AX.csv": (
            "dd9b2bf9c8f30aac7b1013b87a0a50bfe9e35e2fdc65366707a5756a1131206f"
        ),
        "z5163449/Trading/e9b25d18392c98e9d1207f94dcef75a678cd4079/CBA.AX.csv": (
            "365e6fe1080133f04d90b748ba745393f96fdd2fa352db3132b786f9d337c8e7"
        ),
    },
    "asx200": {
        f"{_SHARES}/^AXJO.csv": (
            "b255a74805849e26e166c81e7a6ae166759f99fb3ee4629484d433ac864e22a3"
        ),
    },
    "perth": {
        "Eric-Tsui-cc/RainTomorrow-ML/f531cda0e2ee8f7a09521086149b5dc37bf4b567/"
        f"data/raw/max_temp/{_PERTH}_Data.csv": (
            "ad1cae89327cf79544dee9663343142f9da78be5091898886594b667e6ab129d"
        ),
        "cardat/DatSci_weather_sa1_2016_1910_2022/"
        "562652ef7bf258157d5d5dfd509a3f6cf414cca6/data_provided/BoM_oberservations/"
        f"data_provided/{_PERTH}/{_PERTH}_Data.csv": (
            "157059e1fee51cca7b057c92c2e9cfecf41f7f074d2b7c51040b443111c7c40f"
        ),
    },
}

BY_HAND = {
    "cba": "export the daily history of CBA.AX from Yahoo Finance",
    "asx200": "export the daily history of ^AXJO from Yahoo Finance",
    "perth": "download all years of daily maximum temperature for station 009225 "
    "from the Bureau's Climate Data Online",
}


def download() -> None:
    """Put each record in the cache, keeping any good copy already there."""
    folder = _files.cache_folder()
    _report(TERMS)
    failures, fetched = [], {}
    for name, record in _files.RECORDS.items():
        target = folder / record.file_names[0]
        present = [path for n in record.file_names if (path := folder / n).is_file()]
        if present and _is_good(present[0], record):
            _report(f"{record.title}: already in {present[0]}")
        elif data := next(filter(None, starmap(_fetch, SOURCES[name].items())), None):
            fetched[target] = data
        else:
            failures.append(
                f"{record.title} could not be downloaded. By hand: {BY_HAND[name]}, "
                f"covering {record.dates[0]} to {record.dates[1]}, and save it as "
                f"{target}."
            )
    notes = {target: f"Saved {target}" for target in fetched}
    # A file that failed the check may be the reader's own work.
    for target in [target for target in fetched if target.exists()]:
        if failures:
            del fetched[target]
            notes[target] = (
                f"{target} is left as it was; move it away to get a good one."
            )
        else:
            fetched[spare := free_name(target)] = target.read_bytes()
            notes[target] += f", and kept the old file as {spare.name}"
    folder.mkdir(parents=True, exist_ok=True)
    writers = {
        path: methodcaller("write_bytes", data) for path, data in fetched.items()
    }
    with replacing(writers):
        for note in notes.values():
            _report(note)
    if failures:
        raise ValueError(" ".join(failures))


def _is_good(path: Path, record: _files.Record) -> bool:
    try:
        _files.verify(path, record)
    except ValueError:
        return False
    return True


def _fetch(source: str, sha256: str) -> bytes | None:
    url = f"{HOST}/{quote(source)}"
    _report(f"Fetching {url}")
    try:
        data = _retrieve(url)
    except (OSError, ValueError) as error:  # The second is for a proxy's address.
        problem = _described(error)
        if getattr(error, "response", None) is None:
            problem += "; check the network and any proxy settings"
    else:
        if hashlib.sha256(data).hexdigest() == sha256:
            return data
        problem = "the file that arrived has the wrong hash"
        if data.lstrip().startswith(b"<"):
            problem = "a web page came in its place, as from a proxy or a sign-in page"
    _report(f"  Failed: {problem}.")
    return None


def _described(error: Exception) -> str:
    """An error may quote a proxy's address, with its password."""
    return re.sub(r"[^\s/]*@", "", str(error)).rstrip(".")


def _retrieve(url: str) -> bytes:
    """Download a file, trying again after a fault that may pass."""
    import pooch

    downloader = pooch.HTTPDownloader(progressbar=True, timeout=TIMEOUT)
    pauses = iter(PAUSES)
    while True:
        try:
            downloader(url, file := io.BytesIO(), None)
            return file.getvalue()
        except OSError as error:
            if not _may_pass(error) or (pause := next(pauses, None)) is None:
                raise
            _report(f"  Trying again in {pause} s, after: {_described(error)}")
            time.sleep(pause)


def _may_pass(error: BaseException | None) -> bool:
    """A busy server or a cut connection may mend; having no network will not."""
    if error is None:
        return False
    status = getattr(getattr(error, "response", None), "status_code", None)
    cut = isinstance(error, ConnectionResetError | IncompleteRead)
    return status in PASSING or cut or _may_pass(error.__context__)


def _report(message: str) -> None:
    print(message, file=sys.stderr)

import hashlib
import json
import runpy
import shutil
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import blx
from blx import paper

from .support import ROOT, run_chapter

SYNTHETIC = json.loads((ROOT / "tests/reference/synthetic.json").read_text())
NAMES = ["asx_20day", "asx_5day", "asx_2day", "bom_14day", "bom_7day", "bom_2day"]


def synthetic(name):
    return np.array(SYNTHETIC["price" if name.startswith("asx") else "temperature"])


def assert_matches(result, reference, atol=1e-6):
    assert list(result.days[[0, -1]]) == reference["scored_days"]
    for field in ("forecast", "total", "linear", "linear_total"):
        if field in reference:
            assert_allclose(getattr(result, field), reference[field], rtol=0, atol=atol)
        else:
            assert getattr(result, field) is None


@pytest.fixture(scope="module")
def generator(records):
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "book/_tools/records")
        return runpy.run_path(str(ROOT / "book/_tools/records/make_record.py"))


@pytest.mark.parametrize("name", NAMES)
def test_matches_the_listings_on_made_up_series(name):
    assert_matches(getattr(paper, name)(synthetic(name)), SYNTHETIC[name])


def test_matches_the_listings_on_the_real_records(records, generator):
    # These values would give the records away, so they are kept beside them.
    path = records["cba"].parents[1] / "reference/paper_data.json"
    if not path.exists():
        pytest.skip("needs reference/paper_data.json beside the folder of records")
    reference = json.loads(path.read_text())
    runs = generator["experiments"]()
    for name in NAMES:
        # Downloads round the adjusted close differently.
        atol = 0.01 if name == "asx_2day" else 1e-6
        assert_matches(runs[name][1], reference[name], atol)


@pytest.mark.slow
@pytest.mark.parametrize(("decimals", "accepted"), [(4, True), (1, False)])
def test_chapter_4_allows_for_another_download_of_the_adjusted_close(
    records, tmp_path, monkeypatch, decimals, accepted
):
    for path in records.values():
        shutil.copy(path, tmp_path)
    prices = pd.read_csv(records["cba"], dtype=str)
    # Later dividends rescale the column, and then it is rounded afresh.
    prices["Adj Close"] = (0.83 * prices["Adj Close"].astype(float)).round(decimals)
    prices.to_csv(tmp_path / records["cba"].name, index=False)
    monkeypatch.setenv("BLX_DATA", str(tmp_path))
    total = paper.asx_2day(blx.datasets.load("cba", "Adj Close", period="paper")).total
    assert f"{total:.4f}" != "147.8019"
    with nullcontext() if accepted else pytest.raises(AssertionError):
        run_chapter(ROOT / "notebooks/04_asx.ipynb")


def test_the_record_is_what_the_real_data_give(generator, pinned_records):
    stored = json.loads(generator["TABLES"].read_text("utf-8"))
    assert stored == stored | generator["paper_tables"]()
    stored |= json.loads(generator["BACKTEST"].read_text("utf-8"))
    assert generator["page"](stored) == (ROOT / "book/record.md").read_text("utf-8")


@pytest.mark.slow
def test_so_are_its_backtests(generator, pinned_records):
    """A change to any method would show on one price or one temperature."""
    tables = generator["record_origins"].tables(["Melbourne", "CBA"])
    tables["sampled-origins"] = generator["backtest"](["cba"])
    for name, table in tables.items():
        fresh = pd.DataFrame.from_dict(table, orient="index")
        recorded = paper.recorded(name)[fresh.columns]
        pd.testing.assert_frame_equal(fresh, recorded, atol=0.002, rtol=0)


@pytest.mark.parametrize(
    ("name", "digest"),
    [
        ("backtest", "2fb39f21b597017e"),
        ("signals", "46e986da0d9a5917"),
        ("signal-ratios", "f66fa0d7da1b38a4"),
        ("signal-margins", "c76164344ce870a9"),
        ("limits", "3cc89d8def345dbe"),
        ("backtest-2", "2fb39f21b597017e"),
        ("signals-2", "7c7b42a2f1cbf1f8"),
        ("signal-ratios-2", "b16df2743ab1716b"),
        ("signal-margins-2", "f88460ceda0e6f46"),
        ("limits-2", "bbff65eb901f18b8"),
        ("board-totals", "68c2fa2c5efc6480"),
        ("board-tasks", "391adc5627a4a8c1"),
        ("board-mase", "a977210c4f62b1f3"),
        ("board-crps", "104e28d71d702347"),
        ("board-leads", "16837ddfb4008992"),
        ("board-mend", "a7d09f7e9b9978ea"),
        ("board-halves", "aacfb2e80b0845c9"),
        ("board-transformer", "8c88d09a95befcda"),
    ],
)
def test_an_earlier_estimators_tables_never_change(name, digest):
    text = json.dumps(paper.recorded(name).to_dict("split"))
    assert hashlib.sha256(text.encode()).hexdigest().startswith(digest)


def test_the_record_matches_every_printed_figure_but_one():
    rows = {**paper.recorded("asx")["Match"], **paper.recorded("bom")["Match"]}
    assert set(paper.recorded("asx")["Match"]) == {"yes"}
    assert [label for label, match in rows.items() if match != "yes"] == ["2-day mean"]


def test_table_3_1_is_within_monte_carlo_error():
    errors = paper.monte_carlo()[:, 91:]
    printed = paper.recorded("simulation")["Printed"].astype(float).to_numpy()[:20]
    gap_error = np.sqrt(2) * errors.std(axis=0) / np.sqrt(len(errors))
    assert (np.abs(errors.mean(axis=0) - printed) < 3 * gap_error).all()


@pytest.mark.parametrize(
    ("name", "step", "first"),
    [
        ("asx_5day", 5, 92),
        ("asx_2day", 2, 106),
        ("bom_7day", 7, 92),
        ("bom_2day", 2, 92),
    ],
)
def test_removing_every_quirk_gives_the_causal_method(name, step, first):
    z = synthetic(name)
    listed = getattr(paper, name)(z)
    padded = np.r_[z, np.zeros(step)]
    results = blx.backtest(padded, step, methods="lifted", step=step, start=91)
    scored = results[
        (results["origin"] + 1 + results["h"]).between(first, listed.days[-1])
    ]
    ladder = paper.remove_quirks(name, z)["band-limited"]
    assert_allclose(ladder.iloc[0], listed.total / len(listed.days))
    assert_allclose(
        ladder.iloc[-1], (scored["forecast"] - scored["actual"]).abs().mean()
    )


@pytest.mark.parametrize("name", NAMES)
def test_bad_series_are_refused(name):
    with pytest.raises(ValueError, match="at least"):
        getattr(paper, name)(np.ones(100))
    with pytest.raises(ValueError, match="position 7"):
        getattr(paper, name)(np.where(np.arange(365) == 7, np.nan, 1.0))


def test_the_vector_process_keeps_half_of_its_mean_each_step():
    z = blx.simulation.paths(20_000, 3, dimension=4, sigma=0)
    assert_allclose(z.mean(axis=0), np.tile([0.5, 0.25, 0.125], (4, 1)), atol=0.005)
    assert not np.allclose(z[:, 0], z[:, 1])


def test_a_huge_simulation_is_refused():
    with pytest.raises(ValueError, match="limit of 50,000,000"):
        paper.monte_carlo(10**9)


def test_the_conclusions_agree_with_the_record():
    """Chapter 6 checks its own claims. These are the ones that only the end makes."""
    gaps, margins = paper.recorded("gaps"), paper.recorded("margins")
    wins, weather, prices = gaps + margins < 0, gaps.columns[:4], gaps.columns[4:]
    assert wins.loc["centred v linear", weather].all()
    assert not wins.loc[["centred v linear", "centred-last v linear"], prices].any(
        axis=None
    )
    assert (gaps.loc[["overlapped v linear", "skipping v linear"], prices] > 100).all(
        axis=None
    )

    errors = paper.recorded("sampled-origins")
    standard = [errors.loc["harmonic-ar"].iloc[0], *errors.loc["last"].iloc[1:]]
    assert_allclose(errors.loc["bands"], standard, rtol=0.03)

import io
import sys
from unittest import mock

import numpy as np
import pandas as pd
import pytest

import blx
from blx._app import cli
from blx._publishing import book

from .support import INPUTS, room, walk, weather


@pytest.fixture
def prices(tmp_path):
    path = tmp_path / "prices.csv"
    pd.DataFrame({"Open": walk() - 1, "Close": walk()}).to_csv(path, index_label="Date")
    return path


def test_forecast_prints_csv_and_remarks_apart(prices, tmp_path, capsys):
    assert cli.main(["forecast", str(prices), "--plot", str(tmp_path / "fan.png")]) == 0
    done = capsys.readouterr()
    assert done.out.startswith("date,forecast,lo80,hi80,lo95,hi95\n2003-04-21,")
    printed = pd.read_csv(io.StringIO(done.out), index_col="date")
    np.testing.assert_allclose(printed, blx.forecast(walk(), 7), atol=0.006)
    assert "Close" in done.err and "trading day" in done.err
    assert (tmp_path / "fan.png").read_bytes().startswith(b"\x89PNG")


def test_options_reach_the_reader_and_the_method(tmp_path, capsys):
    rows = "".join(f"01/{month:02}/2021;1;1,{month:03}\n" for month in range(1, 13))
    (tmp_path / "x.csv").write_text("Date;A;B\n" + rows)
    options = "--column b --month-first --decimal , --method last --horizon 1"
    assert cli.main(["forecast", str(tmp_path / "x.csv"), *options.split()]) == 0
    assert capsys.readouterr().out.splitlines()[1].startswith("2021-01-13,1.012,")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("forecast nowhere.csv", "nowhere.csv"),
        ("forecast {inputs}/ambiguous_dates.csv", "--day-first"),
        ("forecast {inputs}/compact_dates.csv", "at least 10"),
        ("forecast {prices} --column Volume", "Close"),
        ("forecast {prices} --horizon 0", "horizon must"),
        ("forecast {prices} --horizon soon", "--horizon"),
        ("forecast {prices} --method magic", "harmonic-ar"),
        ("forecast {prices} --plot {prices}", ".png"),
        ("forecast {prices} --lower 2 --upper 1", "lower must be under upper"),
        ("fill {prices} --upper high", "--upper"),
        ("", "--help"),
    ],
)
def test_bad_input_gets_one_line(arguments, words, prices, capsys):
    arguments = [a.format(inputs=INPUTS, prices=prices) for a in arguments.split()]
    with pytest.raises(SystemExit) as ended:
        sys.exit(cli.main(arguments))
    printed = capsys.readouterr()
    assert ended.value.code != 0 and printed.out == ""
    assert printed.err.count("\n") == 1 and words in printed.err


def run(capsys, *arguments):
    assert cli.main(list(map(str, arguments))) == 0
    printed = capsys.readouterr()
    return pd.read_csv(io.StringIO(printed.out), index_col=0, dtype=str), printed.err


@pytest.mark.parametrize(
    ("series", "decimals"),
    [
        (walk(), 2),
        (1e9 + walk(), 2),
        (1e-4 * walk(), 6),
        ((30 * walk()).round(2), 2),
        ((1000 * walk()).round(), 0),
    ],
)
def test_numbers_are_printed_as_finely_as_suits_the_data(
    series, decimals, tmp_path, capsys
):
    series.to_csv(tmp_path / "x.csv")
    table, _ = run(capsys, "forecast", tmp_path / "x.csv")
    assert (
        table.map(lambda cell: len(cell.partition(".")[2])).max(axis=None) == decimals
    )
    exact = blx.forecast(series, 7)
    np.testing.assert_allclose(table.astype(float), exact, 0, 0.51 * 10.0**-decimals)


@pytest.mark.parametrize("command", ["forecast", "fill"])
@pytest.mark.parametrize(("lower", "upper"), [(0.04, 99.96), (0.06, 99.94)])
def test_rounding_keeps_to_the_bounds(command, lower, upper, tmp_path, capsys):
    series = walk(20) * 0 + np.random.default_rng(0).uniform(lower, upper, 20)
    series.iloc[[8, 9]] = np.nan, 100.123456
    series.to_csv(tmp_path / "x.csv")
    bounds = "--lower", lower, "--upper", upper
    table, _ = run(capsys, command, tmp_path / "x.csv", *bounds)
    if command == "fill":
        measured = table["filled"] == "False"
        assert list(table["value"][measured].map(float)) == list(series.dropna())
        table = table[~measured].rename(columns={"value": "forecast"})
    numbers = table[["lo95", "lo80", "forecast", "hi80", "hi95"]].astype(float)
    assert (numbers.min(axis=None), numbers.max(axis=None)) == (lower, upper)
    assert (np.diff(numbers) >= 0).all()


@pytest.mark.parametrize("start", ["2023-03-15", "2023-10-20"])
def test_freq_keeps_a_whole_record_as_it_is_when_clocks_change(start, tmp_path, capsys):
    hours = pd.date_range(start, periods=400, freq="h", tz="Europe/London")
    series = room(hours).round(2)
    series.to_csv(tmp_path / "x.csv", index_label="time")
    table, _ = run(capsys, "fill", tmp_path / "x.csv", "--freq", "1h")
    assert set(table["filled"]) == {"False"}
    assert list(table["value"].map(float)) == list(series)


def test_fill_prints_the_measurements_as_they_were_and_draws(tmp_path, capsys):
    series = weather(300).round(9)
    series.drop(series.index[100:104]).to_csv(tmp_path / "x.csv", index_label="Day")
    options = "--upper", 3.5, "--plot", tmp_path / "gaps.svg"
    table, said = run(capsys, "fill", tmp_path / "x.csv", *options)
    assert [table.index.name, *table] == ["date", *blx.fill(series)]
    assert list(table["value"].astype(float)) == [
        *series[:100],
        *[3.5] * 4,
        *series[104:],
    ]
    assert list(table["filled"]).count("True") == 4 and "4 missing" in said
    assert "The longest gap" in (tmp_path / "gaps.svg").read_text()


def test_flags_name_the_dates_the_rows_the_codes_and_the_bounds(tmp_path, capsys):
    rows = [
        f"{shop},{2020 + n // 12},{n % 12 + 1},{-1 if n == 5 else 60 - 3 * n}\n"
        for shop in "ab"
        for n in range(20)
    ]
    (tmp_path / "x.csv").write_text("shop,p,q,sold\n" + "".join(rows))
    options = "--date p --date q --where shop=b --missing -1 --lower 0 --method linear"
    table, said = run(capsys, "forecast", tmp_path / "x.csv", *options.split())
    assert table.index[0] == "2021-09-01" and set(table["forecast"]) == {"0"}
    assert "1 missing" in said


def test_the_books_flags_reach_its_builder(monkeypatch, tmp_path):
    builder = mock.create_autospec(book.write_and_build)
    monkeypatch.setattr(book, "write_and_build", builder)
    assert cli.main(["book", str(tmp_path), "--pdf", "--instructor"]) == 0
    builder.assert_called_once_with(tmp_path, pdf=True, slides=False, instructor=True)


# Each release's flags, with a value that they take. Add a release's when it is frozen.
FIRST = "help,column a,plot a.png,day-first,month-first,decimal .,encoding a,sheet a"
SECOND = f"{FIRST},lower 1,upper 2,date a,where a=b,missing a"
RELEASED_FLAGS = {
    "2cd140a forecast": f"{FIRST},horizon 2,method last",
    "4a1d03b book": "help,pdf,slides,instructor",
    "4a1d03b fill": SECOND,
    "4a1d03b forecast": f"{SECOND},horizon 2,method last",
}


@pytest.mark.parametrize("release", sorted(RELEASED_FLAGS))
def test_every_abbreviation_that_a_release_took_keeps_its_meaning(release, capsys):
    parser, command = cli._parser(), release.split()[1]

    def meaning(flag, values):
        try:
            return parser.parse_args([command, "file", f"--{flag}", *values])
        except SystemExit as ended:
            assert ended.code == 0, capsys.readouterr().err
            return capsys.readouterr().out

    flags = [flag.split() for flag in RELEASED_FLAGS[release].split(",")]
    for flag, *values in flags:
        for short in (flag[:length] for length in range(1, len(flag))):
            if sum(other.startswith(short) for other, *_ in flags) == 1:
                assert meaning(short, values) == meaning(flag, values)

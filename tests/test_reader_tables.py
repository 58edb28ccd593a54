"""Text files as people save them: layouts, dates, numbers and column names."""

import io
from math import nan

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blx._files import ReadError, list_columns, read_series

DAYS = ["2021-03-12", "2021-03-13", "2021-03-14"]
VALUES = [1.5, nan, 1234.25]
CLEAN = "Date,Rain\n2021-03-12,1.5\n2021-03-13,\n2021-03-14,1234.25\n"
ROWS = CLEAN.partition("\n")[2]


def read(text, *args, **options):
    return read_series(io.BytesIO(text.encode()), *args, **options)


def dated(*cells):
    rows = (f"2021-03-{day}\t{cell}\n" for day, cell in enumerate(cells, start=13))
    return "date\tvalue\n" + "".join(rows)


def numbered(*stamps, header="Date"):
    rows = (f"{stamp};{n}.5\n" for n, stamp in enumerate(stamps))
    return f"{header};value\n" + "".join(rows)


def each_line(form, text=CLEAN):
    lines = enumerate(text.splitlines(), start=-1)
    return "".join(form.format(*line.split(","), n=n) + "\n" for n, line in lines)


LAYOUTS = {
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", " "),
    "aligned": each_line("{:>12}{:>12}"),
    "aligned under a narrow header": "Date Rain\n" + ROWS.replace(",", "    "),
    "space after comma": CLEAN.replace(",", ", "),
    "quoted": each_line('"{}","{}"'),
    "reversed": each_line("{1},{0}"),
    "trailing separator": each_line("{},{},"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n \n,\n"),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Rain at Example, March 2021\n\n" + CLEAN,
    "padded title": "March 2021,\n,\n" + CLEAN,
    "export details": "Station,9225\nExported,2021-04-01\n" + CLEAN,
    "long preamble": "# Note 12, of many\n" * 300 + CLEAN,
    "commented header": "# " + CLEAN,
    "group names": ",Weather\n" + CLEAN,
    "units": "Date,Rain\n,mm\n" + ROWS,
    "dashes for units": "Date,Rain\n-,-\n" + ROWS,
    "footer": CLEAN + "Total,1235.75\n\nSource: the Bureau, 2021\n",
    "dated footer": CLEAN + "Exported,2021-04-01\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "saved index": each_line("{n},{},{}").replace("-1,Date", ",Date"),
    "index saved twice": each_line("{n},{},{}").replace("-1,Date", "Unnamed: 0,Date"),
    "R row numbers": '"Date" "Rain"\n"1" 2021-03-12 1.5\n"2" 2021-03-13 NA\n'
    '"3" 2021-03-14 1234.25\n',
    "two files joined": CLEAN + CLEAN,
    "newest first": "Date,Rain\n" + "".join(reversed(ROWS.splitlines(True))),
    "notes": "Date,Rain,Note\n2021-03-12,1.5,wet; very, very wet\n"
    '2021-03-13,,"gauge\nbroken"\n2021-03-14,1234.25\n',
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout_reads_like_the_clean_file(layout):
    series = read(LAYOUTS[layout])
    assert series.name == "Rain"
    assert list(series.index) == list(pd.to_datetime(DAYS))
    np.testing.assert_array_equal(series, VALUES)


@pytest.mark.parametrize(
    ("text", "name", "values"),
    [
        ("1.5\n\n2.5\n\n\n", None, [1.5, nan, 2.5]),
        ("NA\n1\n2\n", None, [nan, 1, 2]),
        ("7\n", None, [7]),
        ("31,2\n28,4\n25\n", None, [31.2, 28.4, 25]),
        ("1,234.5\n987.5\n", None, [1234.5, 987.5]),
        ("1 234,5\n1 987,5\n", None, [1234.5, 1987.5]),
        ("1.5,\n2.5,\n", None, [1.5, 2.5]),
        ('rain\n""\n1\n', "rain", [nan, 1]),
        ("Rain at home\n\n1\n2\n", "Rain at home", [1, 2]),
        ("Rain at home\nrain\n1\n2\n\nFrom my own gauge\n", "rain", [1, 2]),
        ("Max temp\n31,2\n28,4\n", "Max temp", [31.2, 28.4]),
        ("t,x\n1,10\n2,12\n", "x", [10, 12]),
        ("name,x\na,1\nb,\nc,2\nd,3\n", "x", [1, nan, 2, 3]),
        ("time,x\n0.0,10\n0.1,12\n", "x", [10, 12]),
        ("1,10.0\n2,12.0\n3,11.0\n", None, [10, 12, 11]),
        (",0\n0,1.5\n1,\n2,2.5\n", "0", [1.5, nan, 2.5]),
    ],
)
def test_values_without_dates(text, name, values):
    expected = pd.Series(values, name=name, dtype=float)
    pd.testing.assert_series_equal(read(text), expected, check_index_type=True)


@pytest.mark.parametrize(
    "form",
    [
        *["%Y/%m/%d", "%Y.%m.%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y"],
        *["%m-%d-%y", "%d %b %Y", "%d-%b-%y", "%B %d, %Y", "%A, %dth %B %Y"],
        *["%d%b%Y", "%d. Mrz %Y", "%Y-%m-%dT00:00:00.000Z"],
        *["%m/%d/%Y 4:00 PM", "%Y-%m-%d 23:30:00-05:00", "%a, %d %b %Y 09:00:00 GMT"],
    ],
)
def test_spellings_of_a_day(form):
    days = pd.to_datetime(DAYS)
    stamps = days.strftime(form)
    assert list(read(numbered(*stamps, header="When")).index) == list(days)


@pytest.mark.parametrize(
    ("header", "stamps", "expected"),
    [
        ("日付", ["2021年3月12日", "2021年3月13日"], DAYS[:2]),
        ("Date", ["44267", "44268"], DAYS[:2]),
        ("Date", ["44267", "2021-03-13"], DAYS[:2]),
        ("timestamp", ["1615507200", "1615593600"], DAYS[:2]),
        ("open_time", ["1615507200000", "1615593600000"], DAYS[:2]),
        ("Date", ["31/12/55", "31/12/05"], ["1955-12-31", "2005-12-31"]),
        ("Month", ["2021-03", "2021-04"], ["2021-03", "2021-04"]),
        ("Month", ["Mar 2021", "April 2021"], ["2021-03", "2021-04"]),
        ("Month", ["Mar-21", "Apr-21"], ["2021-03", "2021-04"]),
        ("Period", ["2021M03", "2021M04"], ["2021-03", "2021-04"]),
        ("Period", ["202103", "202104"], ["2021-03", "2021-04"]),
        ("Year;Month", ["2021;3", "2021;4"], ["2021-03", "2021-04"]),
        ("Year;Month", ["2.021e+03;3E+00", "2021;４"], ["2021-03", "2021-04"]),
        (
            "Time",
            ["44267.75", "44267.7916666667"],
            ["2021-03-12 18:00", "2021-03-12 19:00"],
        ),
        ("yyyy;mm", ["2021;3", "2021;4"], ["2021-03", "2021-04"]),
        ("Month;Year", ["March;2021", "April;2021"], ["2021-03", "2021-04"]),
        ("Quarter", ["2021Q1", "2021-Q2"], ["2021-01", "2021-04"]),
        ("Quarter", ["Q1 2021", "Q2 2021"], ["2021-01", "2021-04"]),
        ("Year;Quarter", ["2021;Q1", "2021;2"], ["2021-01", "2021-04"]),
        ("Year", ["1999", "2001"], ["1999", "2001"]),
        ("", ["1999", "2000"], ["1999", "2000"]),
        ("YEAR;DOY", ["2021;71", "2021;72"], DAYS[:2]),
        ("Day;Month;Year", ["12;3;2021", "13;3;2021"], DAYS[:2]),
        (
            "Date",
            ["2021-04-04 00:00:00+11:00", "2021-04-05 00:00:00+10:00"],
            ["2021-04-04", "2021-04-05"],
        ),
        (
            "Time",
            ["2021-03-12T09:00+11:00", "2021-03-12T21:30+11:00"],
            ["2021-03-12 09:00", "2021-03-12 21:30"],
        ),
        (
            "Date;Time",
            ["2021-03-12;12:00 AM", "2021-03-12;1:30 pm"],
            ["2021-03-12 00:00", "2021-03-12 13:30"],
        ),
        (
            "YEAR;MO;DY;HR",
            ["2021;3;12;0", "2021;3;12;13"],
            ["2021-03-12 00:00", "2021-03-12 13:00"],
        ),
        (
            "Time",
            ["2021-04-04 02:00+11:00", "2021-04-04 02:00+10:00"],
            ["2021-04-04 02:00", "2021-04-04 02:00"],
        ),
    ],
)
def test_other_clocks_and_calendars(header, stamps, expected):
    series = read(numbered(*stamps, header=header))
    assert list(series.items()) == list(
        zip(pd.to_datetime(expected), [0.5, 1.5], strict=True)
    )


@pytest.mark.parametrize(
    "text",
    [
        "2021-03-12,1.5\n2021-03-13,2\n",
        "My rain\n20210312,1.5\n20210313,2\n",
        "12 Mar 2021  1.5\n13 Mar 2021  2\n",
        "2021-03-12 09:00 1.5\n2021-03-13 09:00 2\n",
        "Date,7203\n2021-03-12,1.5\n2021-03-13,2\n",
    ],
)
def test_first_row_is_kept_without_a_header_in_words(text):
    assert read(text).to_dict() == {
        pd.Timestamp("2021-03-12"): 1.5,
        pd.Timestamp("2021-03-13"): 2,
    }


@pytest.mark.parametrize(("dayfirst", "month"), [(True, 2), (False, 1)])
def test_dayfirst_settles_the_order(dayfirst, month):
    assert read(numbered("01/02/2021"), dayfirst=dayfirst).index[0].month == month


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["$1,234.50", "-$2.00", "($3.00)", "$-4"], [1234.5, -2, -3, -4]),
        (["1.234,5 €", "2.000 €", "3,5- €"], [1234.5, 2000, -3.5]),
        (["1\u202f234,5", "1\xa0000", "−2"], [1234.5, 1000, -2]),
        (["1'234.5", "12,34,567.5"], [1234.5, 1234567.5]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1.234", "0.125"], [1.234, 0.125]),
        (["1.5e3", ".5", "+2.", "１２．５"], [1500, 0.5, 2, 12.5]),
        (["1.5K", "2M", "3"], [1500, 2e6, 3]),
        (["1.5%", "2 %"], [1.5, 2]),
        (["NA", "n/a", "null", "NaN", "-", "#N/A", "..", "1"], [nan] * 7 + [1]),
    ],
)
def test_spellings_of_a_number(cells, values):
    np.testing.assert_array_equal(read(dated(*cells)), values)


@pytest.mark.parametrize(
    ("text", "decimal", "values"),
    [
        ("date,a\n2021-03-13,1.234\n2021-03-14,2.345\n", None, [1.234, 2.345]),
        ("a;b\n1.234;0,5\n2.345;1,5\n", None, [1234, 2345]),
        ('a,b\n"1,234",0.5\n"2,345",1.5\n', None, [1234, 2345]),
        ("a\n1,234\n2,345\n", ",", [1.234, 2.345]),
        ("a\n1,234\n2,345\n", ".", [1234, 2345]),
    ],
)
def test_doubtful_decimal_mark_is_settled(text, decimal, values):
    assert read(text, "a", decimal=decimal).tolist() == values


PRICES = "Date,Adj Close,Close*,Max  temp (°C),Rain_mm\n2021-03-12,1,2,3,4\n"
TICKERS = "Price,Close,Close,Open,Open\nTicker,A,B,A,B\nDate,,,,\n2021-03-12,1,2,3,4\n"


@pytest.mark.parametrize(
    ("text", "column", "value"),
    [
        (PRICES, None, 2),
        (PRICES, "close", 2),
        (PRICES, "ADJ_CLOSE", 1),
        (PRICES, " maxtemp", 3),
        (PRICES, "rain", 4),
        (TICKERS, "close b", 2),
        ("Close,Open,Price\nA,A,Ticker\n,,Date\n1,2,2021-03-12\n", None, 1),
        ("Price, Close, Open\nTicker, A, A\nDate, , \n44267, 1, 2\n", None, 1),
        ("Date,Close/Last,Open\n03/13/2021,$1,$2\n", "Close", 1),
        ("Year,mm\n2021,7\n", None, 7),
        ("date,a,b\n2021-03-12,1,oops\n2021-03-13,2,inf\n", "a", 1),
    ],
)
def test_column_is_chosen_by_name(text, column, value):
    series = read(text, column)
    assert series.iloc[0] == value
    assert series.index[0].year == 2021


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (TICKERS, ["Close (A)", "Close (B)", "Open (A)", "Open (B)"]),
        ("x,x\n1.5,2.5\n", ["x (column 1)", "x (column 2)"]),
        ("date,Day,Night\n2021-03-12,20.5,9\n2021-03-13,19,8\n", ["Day", "Night"]),
        ("1\n2\n", ["column 1"]),
    ],
)
def test_every_measurement_is_listed_under_a_name_of_its_own(text, columns):
    assert list_columns(io.BytesIO(text.encode())) == columns


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        (PRICES, "Took 'Close*', the closing price."),
        (numbered("12/03/2021", "13/03/2021"), "day first, as line 3 shows"),
        (LAYOUTS["semicolons"], "decimal comma"),
        (LAYOUTS["two files joined"], "repeat a date and its value (3 in all)"),
        (LAYOUTS["footer"], "Skipped line 5 ('Total 1235.75') and 1 more below"),
        (dated("1", "-9999"), "Took -9999 for a gap (1 in all)"),
    ],
)
def test_choices_are_remarked_on(text, remark):
    assert remark in " ".join(read(text).attrs["remarks"])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (dated("oops", "1", "2"), {}, "line 2: 'oops' in 'value' is not a number"),
        (dated("1", "2", "oops"), {}, "line 4: 'oops'"),
        (dated("1", "inf"), {}, "line 3: 'inf'"),
        (dated(*"1234567", "8\x009"), {}, "line 9: '8.9'"),
        (dated("1", "1e999"), {}, "line 3: '1e999'"),
        (dated("1", "2K", "3"), {}, "line 3: '2K'"),
        (dated("1.5", "2,5", "3.5"), {}, "line 3: '2,5'.*decimal point"),
        ("".join(f"1,{n}\n" for n in range(100, 190, 2)) + "2.5", {}, "--decimal"),
        (numbered("2021-W54", header="Week"), {}, "line 2: '2021-W54'"),
        (dated("$1", "€2"), {}, "line 3: '€2'.*another unit"),
        (dated("1,234", "2,345"), {}, "line 2: '1,234'.*decimal=','.*--decimal"),
        (dated("1.5"), {"decimal": ","}, "line 2: '1.5'.*decimal comma"),
        (dated("1.5"), {"decimal": ";"}, "must be '.' or ','"),
        (dated("NA", ""), {"column": "value"}, "'value' has no values"),
        ("12x\n1\n2\n", {}, "line 1: '12x'"),
        ("about 1.5\n1\n2\n", {}, "line 1: 'about 1.5'"),
        ("value\noops\n1\n2\n", {}, "line 2: 'oops'"),
        ("name,value\na,oops\nb,1\nc,2\n", {}, "line 2: 'oops'"),
        ("1\n2\noops\n", {}, "line 3: 'oops'"),
        ('Title\n\ndate,note,x\n2021-03-12,"a\nb",1\n\n2021-03-13,,?!\n', {}, "line 7"),
        ("Date,Open,Close\n2021-03-12,1,oops\n", {}, "line 2: 'oops' in 'Close'"),
        ("date,a,b\n2021-03-12,x,1\n2021-03-13,2,3\n", {}, "one of 'a', 'b'"),
        (numbered("oops", *DAYS), {}, "line 2: 'oops' in 'Date' is not a date"),
        (numbered(*DAYS, "oops"), {}, "line 5: 'oops'"),
        (numbered(*DAYS, ""), {}, "line 5: the empty cell"),
        (numbered(*DAYS, "2021-04"), {}, "line 5: '2021-04'"),
        (numbered(*DAYS, "2021-02-30"), {}, "line 5: '2021-02-30'"),
        (numbered(*DAYS, "0221-03-15"), {}, "line 5: '0221-03-15'"),
        (numbered(*DAYS, "2021-03-15 25:00"), {}, "line 5: '2021-03-15 25:00'"),
        (numbered("2021-03-1x", *DAYS).partition("\n")[2], {}, "line 1: '2021-03-1x'"),
        (numbered("Mar 12", "Mar 13"), {}, "line 2: 'Mar 12'"),
        (numbered("13/03/2021", "03/14/2021"), {}, "line 3: '03/14/2021'"),
        (numbered("13/03/2021"), {"dayfirst": False}, "line 2.*the month first"),
        (numbered("21-03-09", "21-03-10"), {}, "may begin with the year"),
        (CLEAN + "2021-03-15,1,234.5\n", {}, "line 5: .* has 3 cells"),
        ("date a b\n2021-03-12 1 2\n2021-03-13 3\n", {"column": "a"}, "line 3 has"),
        (CLEAN.replace("1.5", '"1.5'), {}, "line 2 has an unclosed quotation mark"),
        (TICKERS, {"column": "Close"}, r"several columns match.*'Close \(B\)'$"),
        ("Date,Adj Close\n2021-03-12,1\n", {"column": "Close"}, "--column.*'Adj Cl"),
        (CLEAN, {"column": 1}, "chosen by name"),
        ("date\n20210312\n20210313\n", {}, "holds measurements"),
        ("Date,Rain\n", {}, "no rows of numbers"),
    ],
)
def test_error_names_the_place_and_the_cause(text, options, message):
    with pytest.raises(ReadError, match=f"^the file: .*{message}"):
        read(text, **options)


PIECES = [
    *',;\t "#\n\n\n\r\x00-.²',
    *["Date", "Year", "Month", "Time", "Hour", "Close", "NA", "sep=", "x", "Q1"],
    *["1", "2021", "1.5", "1,234", "2021-03-12", "01/02/21", "10:00", "44267"],
]


@settings(deadline=None, max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_text_gives_a_series_or_one_line(text):
    try:
        series = read(text)
    except ReadError as error:
        assert str(error).isprintable()
    else:
        assert np.isfinite(series.dropna()).all() and series.notna().any()


def test_numbered_rows_that_could_be_decimal_commas_are_not_guessed():
    content = b"1,5\n2,25\n3,0\n"
    with pytest.raises(ReadError, match=r"'1,5' may be one number.*--decimal"):
        read_series(io.BytesIO(content))
    assert read_series(io.BytesIO(content), decimal=",").tolist() == [1.5, 2.25, 3.0]
    assert read_series(io.BytesIO(content), decimal=".").tolist() == [5, 25, 0]


@pytest.mark.parametrize(
    ("header", "last"),
    [("Day", 44999), ("Month", 44999), ("ds", 44999.125), ("time", 44999.123456)],
)
def test_day_numbers_that_may_be_steps_are_dates_only_if_named(header, last):
    text = numbered(44997, 44998, last, header=header)
    series = read(text)
    assert list(series.index) == [0, 1, 2]
    assert "days as a spreadsheet does" in series.attrs["remarks"][-1]
    assert read(text, date=header).index[0] == pd.Timestamp("2023-03-12")


@pytest.mark.parametrize(
    ("name", "other", "remarked"),
    [
        ("north", "North", True),
        ("north", "north.", True),
        ("north", "south", False),
        ("1", "-1", False),
    ],
)
def test_where_tells_of_rows_that_nearly_match(name, other, remarked):
    rows = zip(DAYS, [name, other, name], strict=True)
    text = "Date,Shop,Sales\n" + "".join(f"{day},{shop},5.5\n" for day, shop in rows)
    series = read(text, "Sales", where={"Shop": name})
    assert len(series) == 2
    assert any(repr(other) in said for said in series.attrs["remarks"]) == remarked

"""The ``blx`` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, suppress
from functools import partial
from itertools import combinations
from pathlib import Path
from types import ModuleType
from typing import Any, NoReturn

import pandas as pd

from .. import __version__
from .._files import read
from .._files.output import replacing, writing_to
from .._forecasting.fill import fill
from .._forecasting.fit import fit
from .._forecasting.forecast import forecast
from .._forecasting.methods import METHODS
from .._publishing import book
from ..datasets._download import download
from . import csv_output

PICTURES = (".png", ".svg", ".pdf", ".jpg")
EXTRAS = ("pdf", "slides", "instructor")
READING = ("date", "where", "missing", "dayfirst", "decimal", "encoding", "sheet")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"blx: {message}; see `{self.prog} --help`.\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="blx",
        description="Forecast a series, fill its gaps, or build the book on how.",
    )
    parser.add_argument("--version", action="version", version=f"blx {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    about = "print a forecast of one column of a file, as CSV"
    command = commands.add_parser("forecast", help=about, description=about)
    command.set_defaults(run=_forecast)
    add = command.add_argument
    add("--horizon", type=int, default=7, metavar="N", help="steps ahead (default: 7)")
    add(
        "--method",
        default="bands",
        choices=list(METHODS),
        metavar="NAME",
        help=f"{', '.join(METHODS)} (default: bands)",
    )
    _add_file_options(command, picture="a fan chart")

    about = "print one column of a file with its gaps filled, as CSV"
    command = commands.add_parser("fill", help=about, description=about)
    command.set_defaults(run=_fill)
    command.add_argument(
        "--max-gap",
        metavar="N",
        help="leave gaps of over N steps, or over a time such as 6h, unfilled",
    )
    _add_file_options(command, picture="a picture of the gaps")

    about = "write the book's sources into a folder and build it there"
    command = commands.add_parser("book", help=about, description=about)
    command.set_defaults(run=_write_book)
    add = command.add_argument
    add("folder", type=Path, metavar="DIR", help="edited files are kept")
    add("--pdf", action="store_true", help="also make the book as one PDF")
    add("--slides", action="store_true", help="also make the lectures' slides")
    add("--instructor", action="store_true", help="also make a copy with the answers")

    about = "download the paper's records into your cache"
    command = commands.add_parser("data", help=about, description=about)
    command.set_defaults(run=lambda options: download())
    return parser


def _add_file_options(command: argparse.ArgumentParser, picture: str) -> None:
    add = command.add_argument
    add("file", metavar="FILE", help="a CSV, TSV, text, xlsx or zip file")
    add("--column", metavar="NAME", help="default: the only measurement, or Close")
    add("--freq", metavar="STEP", help="average the readings onto a step, such as 1h")
    add("--lower", type=float, metavar="X", help="the least value that is possible")
    add("--upper", type=float, metavar="X", help="the greatest value that is possible")
    add("--plot", type=_picture, metavar="OUT.png", help=f"also save {picture}")
    add(
        "--diagnostics",
        type=_picture,
        metavar="OUT.png",
        help="also save the components, spectrum and residuals of the bands' model",
    )

    unclear = command.add_argument_group("when the file leaves it unclear")
    for flag, metavar, meaning in (
        ("--date", "NAME", "a column that holds the date, or part of it"),
        ("--where", "NAME=VALUE", "keep these rows of a table of several series"),
        ("--missing", "CODE", "a code for a missing value, or none"),
    ):
        unclear.add_argument(
            flag, action="append", metavar=metavar, help=f"{meaning}; may be repeated"
        )
    order = unclear.add_mutually_exclusive_group()
    for flag, value, month in (
        ("--day-first", True, "February"),
        ("--month-first", False, "January"),
    ):
        order.add_argument(
            flag,
            dest="dayfirst",
            action="store_const",
            const=value,
            help=f"01/02/2021 is in {month}",
        )
    # This abbreviation was released before --date came to share it.
    order.add_argument(
        "--da",
        dest="dayfirst",
        action="store_const",
        const=True,
        help=argparse.SUPPRESS,
    )
    unclear.add_argument("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    unclear.add_argument("--encoding", metavar="NAME", help="such as cp1250")
    unclear.add_argument("--sheet", metavar="NAME", help="a workbook's sheet")


def _picture(name: str) -> Path:
    if Path(name).suffix.lower() not in PICTURES:
        raise argparse.ArgumentTypeError(f"{name} must end in {' or '.join(PICTURES)}")
    return Path(name)


def _read(options: argparse.Namespace) -> pd.Series:
    reading = {name: getattr(options, name) for name in READING}
    return read(options.file, options.column, repeats=bool(options.freq), **reading)


def _settings(options: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("lower", "upper", "freq")}


def _forecast(options: argparse.Namespace) -> None:
    if options.diagnostics and options.method != "bands":
        raise ValueError(
            f"--diagnostics shows the model of the method bands, not {options.method}; "
            "leave out --method or --diagnostics."
        )
    _check_paths(options)
    series, settings = _read(options), _settings(options)
    pictures = {}
    if options.diagnostics:
        model = fit(series, **settings)
        result = model.forecast(options.horizon)
        pictures[options.diagnostics] = _plots().diagnostics(model)
    else:
        result = forecast(series, options.horizon, method=options.method, **settings)
    if options.plot:
        pictures[options.plot] = [_plots().fan(series, result)]
    _deliver(result, series, pictures, options)


def _fill(options: argparse.Namespace) -> None:
    _check_paths(options)
    series, settings = _read(options), _settings(options)
    pictures = {}
    if options.diagnostics:
        model = fit(series, **settings)
        result = model.fill(max_gap=options.max_gap)
        pictures[options.diagnostics] = _plots().diagnostics(model)
    else:  # with no gaps, this needs no model
        result = fill(series, max_gap=options.max_gap, **settings)
    if options.plot:
        from . import fill_picture

        pictures[options.plot] = fill_picture.picture(series, result)
    _deliver(result, series, pictures, options)


def _plots() -> ModuleType:
    from .. import plots  # Matplotlib is slow to import

    return plots


def _check_paths(options: argparse.Namespace) -> None:
    if sys.stdout is None:
        raise ValueError("standard output is closed, so the result has nowhere to go.")
    paths = {
        "FILE": os.path.expanduser(options.file),
        "--plot": options.plot,
        "--diagnostics": options.diagnostics,
    }
    for one, other in combinations(filter(paths.get, paths), 2):
        if _identity(paths[one]) == _identity(paths[other]):
            raise ValueError(
                f"{one} and {other} are the same file, {paths[other]}; "
                f"give {other} another name."
            )


def _identity(path: str | Path) -> object:
    """What all the names of one file share, whether or not it exists yet."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino or os.path.realpath(path)


def _deliver(
    result: pd.DataFrame,
    series: pd.Series,
    pictures: dict[Path, list[Any]],
    options: argparse.Namespace,
) -> None:
    """Print the result. The pictures take their places only once that is done."""

    def draw(path: Path, draft: Path) -> None:
        _plots().save(*pictures[path], path=draft)

    text = csv_output.printed(result, series, options.lower, options.upper)
    remarks = dict.fromkeys([*series.attrs["remarks"], *result.attrs["remarks"]])
    with replacing({path: partial(draw, path) for path in pictures}):
        print(*remarks, sep="\n", file=sys.stderr)
        with writing_to("standard output"):
            try:
                print(text, end="", flush=True)
            except OSError:
                # Python would try the same text again on exit, and complain.
                with suppress(OSError), open(os.devnull, "w") as nowhere:
                    os.dup2(nowhere.fileno(), sys.stdout.fileno())
                raise


def _write_book(options: argparse.Namespace) -> None:
    extras = {name: getattr(options, name) for name in EXTRAS}
    book.write_and_build(options.folder, **extras)


def main(arguments: Sequence[str] | None = None) -> int:
    if sys.stderr is None:  # print would then put the remarks in the CSV
        with redirect_stderr(io.StringIO()):
            return main(arguments)
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except BrokenPipeError:
        # The reader, such as `head`, has had enough; do not complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError) as error:
        print("blx:", *str(error).splitlines(), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0

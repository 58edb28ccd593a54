"""A ``Fit`` as plain data: what it was given, and nothing that it worked out.

So a later release can fit it afresh. Only Python's own types are used, since one
version of NumPy or pandas may not open another's.
"""

import contextlib
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Array
from .._timeline import averaging, model_years
from .._timeline.averaging import Frequency
from .._timeline.intake import Codes, Readings
from .._timeline.labels import Labels
from .._timeline.tables import Table
from ..core.kernels import Kernel
from .cleaning import Bounds

FORMAT = 2  # format 1 had no kernels
Plain = dict[str, Any]


@dataclass(frozen=True)
class Inputs:
    series: Readings
    regressors: list[Table]
    missing: Codes
    freq: Frequency
    bounds: Bounds
    kernels: list[Kernel]


def pack(inputs: Inputs, lags: int) -> Plain:
    """A kernel is a function, so its values at so many lags are stored instead."""
    series, bounds = inputs.series, inputs.bounds
    name = series.name.item() if isinstance(series.name, np.generic) else series.name
    return {
        "format": FORMAT,
        "values": _pack_array(series.values),
        "labels": _pack_labels(series.labels),
        "name": _plain_name(name),
        "regressors": [
            {
                "names": table.names,
                "values": _pack_array(table.values),
                "labels": table.labels and _pack_labels(table.labels),
                "missing": table.missing,
            }
            for table in inputs.regressors
        ],
        "missing": inputs.missing,
        "freq": averaging.spelling(inputs.freq),
        "lower": None if bounds.lower is None else float(bounds.lower),
        "upper": None if bounds.upper is None else float(bounds.upper),
        "kernels": [
            _pack_array(k(np.arange(lags, dtype=float))) for k in inputs.kernels
        ],
    }


def unpack(saved: Plain) -> Inputs:
    if saved.get("format") not in range(1, FORMAT + 1):
        raise ValueError(
            f"This Fit was saved in format {saved.get('format')}, and this blx reads "
            f"only up to format {FORMAT}; upgrade blx-book."
        )
    values, labels = _unpack_array(saved["values"]), _unpack_labels(saved["labels"])
    regressors = [
        Table(
            table["names"],
            _unpack_array(table["values"]),
            table["labels"] and _unpack_labels(table["labels"]),
            table["missing"],
        )
        for table in saved["regressors"]
    ]
    return Inputs(
        Readings(values, labels, saved["name"]),
        regressors,
        saved["missing"],
        saved["freq"],
        Bounds(saved["lower"], saved["upper"]),
        [_looked_up(_unpack_array(table)) for table in saved.get("kernels", [])],
    )


def _looked_up(table: Array) -> Kernel:
    return lambda lags: table[lags.astype(int)]


def _plain_name(name: object) -> object:
    if type(name) is tuple:
        return tuple(map(_plain_name, name))
    return name if name is None or type(name) in (str, int, float) else str(name)


def _pack_array(array: np.ndarray) -> Plain:
    return {"type": array.dtype.str, "shape": array.shape, "bytes": array.tobytes()}


def _unpack_array(saved: Plain) -> Any:
    return np.frombuffer(saved["bytes"], saved["type"]).reshape(saved["shape"]).copy()


def _pack_labels(labels: Labels) -> Plain:
    return {
        "index": _pack_index(labels.index),
        "are_times": bool(labels.are_times),
        "certain": bool(labels.certain),
        "remarks": labels.remarks,
        "names": None if labels.names is None else _pack_index(labels.names),
    }


def _unpack_labels(saved: Plain) -> Labels:
    return Labels(
        _unpack_index(saved["index"]),
        saved["are_times"],
        saved["certain"],
        saved["remarks"],
        saved["names"] and _unpack_index(saved["names"]),
    )


def _pack_index(index: pd.Index) -> Plain:
    saved = {"name": _plain_name(index.name), "freq": getattr(index, "freqstr", None)}
    if isinstance(index, pd.PeriodIndex):
        return saved | {"kind": "periods", "array": _pack_array(index.asi8)}
    if model_years.are_model_times(index):
        times = [(*time.timetuple()[:6], time.microsecond) for time in index]
        return saved | {"kind": "model", "calendar": index[0].calendar, "times": times}
    if index.dtype.kind not in "iufmM":
        return saved | {"kind": "text", "text": list(index)}
    if zone := getattr(index, "tz", None):
        # pytz's zones go by their names, as pandas 3 does without it.
        saved["zone"] = getattr(zone, "zone", None) or zone
        index = index.tz_convert(None)
    return saved | {"kind": "array", "array": _pack_array(index.to_numpy())}


def _unpack_index(saved: Plain) -> pd.Index:
    if saved["kind"] == "periods":
        ordinals = _unpack_array(saved["array"])
        index = pd.PeriodIndex.from_ordinals(ordinals, freq=saved["freq"])
    elif saved["kind"] == "model":
        import cftime

        make = partial(cftime.datetime, calendar=saved["calendar"])
        index = pd.Index([make(*time) for time in saved["times"]], object)
    elif saved["kind"] == "text":
        index = pd.Index(saved["text"], object)
    else:
        index = pd.Index(_unpack_array(saved["array"]))
        if "zone" in saved:
            index = index.tz_localize("UTC").tz_convert(saved["zone"])
        if saved["freq"]:
            with contextlib.suppress(ValueError):  # its holidays are not in its name
                index.freq = saved["freq"]
    return index.rename(saved["name"])

"""A forecast of one series, with the backtest that says whether to believe it."""

import math
import re
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from .. import _checks, plots, scores
from .._checks.scaling import LARGEST
from .._forecasting.backtest import backtest
from .._forecasting.cleaning import clean
from .._forecasting.forecast import forecast
from .._timeline.averaging import Frequency
from .._timeline.timeline import rising, timeline
from ..core.arguments import MINIMUM
from ..plots import Panel
from . import csv_output

METHODS = {
    "bands": "Forecast",
    "last": "Last value",
    "seasonal-naive": "Seasonal naive",
    "mean": "Mean of the last 30",
    "linear": "Straight line",
    "climatology": "Climatological mean",
    "harmonic-ar": "Harmonics + AR(10)",
}
MOST_ORIGINS = 150
FEW_ORIGINS, LONG = 50, 1000  # a longer series gets fewer, to keep the wait short


class Trial:
    """A forecast of one series and a backtest of it, viewed at any horizon.

    The backtest forecasts from at most ``origins`` times in the later half of the
    series: by default 150, or 50 for over 1,000 values. ``lower``, ``upper`` and
    ``freq`` are as for :func:`blx.forecast`.

    Attributes
    ----------
    longest
        The longest horizon: 30 steps, or a sixth of a short series.
    result
        The :func:`blx.forecast` at that horizon.

    Examples
    --------
    >>> from blx.workbench import Trial
    >>> walk = pd.Series(np.random.default_rng(1).normal(size=120).cumsum())
    >>> "no better than the last value" in Trial(walk).verdict(5)
    True
    """

    def __init__(
        self,
        series: pd.Series,
        *,
        lower: float | None = None,
        upper: float | None = None,
        freq: Frequency = None,
        origins: int | None = None,
    ) -> None:
        if origins is not None:
            origins = _checks.whole("origins", origins)
        line = timeline(series, freq=freq)
        history = clean(line)
        self._tame = history.values[line.rows]
        count = np.count_nonzero(~np.isnan(history.measured))
        self.longest = int(np.clip(count // 6, 2, 30))
        self.result = forecast(
            series, self.longest, lower=lower, upper=upper, freq=freq
        )

        attrs = series.attrs
        series = pd.Series(
            history.measured[line.rows], rising(line.row_labels), name=line.name
        )
        series.attrs = attrs
        self._series = series
        rows = np.flatnonzero(series.notna())
        start = int(rows[max(MINIMUM, len(rows) // 2) - 1]) + 1
        remarks = self.result.attrs["remarks"]
        slow = count > LONG
        origins = origins or (FEW_ORIGINS if slow else MOST_ORIGINS)
        self._step = max(1, -(-(len(series) - start) // origins))
        # Otherwise every origin could fall on the same weekday, or at the same hour.
        beats = math.prod([5, 7, *(int(p) for p in line.cycles.values() if p % 1 == 0)])
        while self._step > 4 and math.gcd(self._step, beats) > 1:
            self._step += 1
        self._results = None
        seasonal = any(re.match(r"It has a \w+ cycle", remark) for remark in remarks)
        self._methods = [m for m in METHODS if seasonal or m != "seasonal-naive"]
        if len(rows) >= 2 * MINIMUM:
            self._results = backtest(
                series,
                self.longest,
                methods=self._methods,
                step=self._step,
                start=start,
            )
            self._results["forecast"] = self._results["forecast"].clip(lower, upper)
            self._by_step = scores.errors(self._results, series, by_horizon=True)["MAE"]
        self._verdict = cache(self._judge)

    def _upto(self, horizon: int) -> pd.DataFrame:
        if self._results is None:
            raise ValueError(
                f"The series is too short to backtest; that needs {2 * MINIMUM} values."
            )
        return self._results[self._results["h"] <= horizon]

    def errors(self, horizon: int) -> pd.DataFrame:
        """Return each method's errors over steps 1 to ``horizon``, best first."""
        return scores.errors(self._upto(horizon), self._series).sort_values("MAE")

    def verdict(self, horizon: int) -> str:
        """Return a plain sentence on whether the forecast beats the baselines."""
        return self._verdict(horizon)

    def _judge(self, horizon: int) -> str:
        if self._results is None or self._upto(horizon).empty:
            return "There are too few values to backtest, so this forecast is untested."
        return scores.verdict(self._upto(horizon), step=self._step)

    def picture(self, horizon: int) -> tuple[Panel | str, ...]:
        """Return the fan chart, the errors by step and the verdict, for sliders."""
        chart = plots.fan(
            self._series, self.result.iloc[:horizon], shown=3 * self.longest
        )
        recent = self._series.iloc[-3 * self.longest :]
        # A spike may leave the picture rather than flatten it.
        reach = np.r_[self._tame[-len(recent) :], self.result.to_numpy().ravel()]
        low, high = float(np.nanmin(reach)), float(np.nanmax(reach))
        margin = 0.05 * high - 0.05 * low or max(1, 0.05 * abs(high))
        chart.xlim = recent.index[0], self.result.index[-1]
        chart.ylim = max(low - margin, -LARGEST), min(high + margin, LARGEST)
        if self._results is None:
            return chart, self.verdict(horizon)

        # A hopeless baseline may leave the picture rather than flatten it.
        worst = self._by_step.groupby(level="method").max()
        shown = worst[worst / 2 <= worst[["bands", "last"]].max()]
        top = min(1.1 * float(shown.max()), LARGEST) or 1
        errors = Panel(
            "Steps ahead",
            "Mean absolute error",
            "Backtest on this series' past",
            xlim=(0.5, self.longest + 0.5),
            ylim=(0, top),
            height=0.75,
        )
        for method in self._methods:
            name, mae = METHODS[method], self._by_step[method].sort_index()
            if mae.min() > top:
                errors.line(mae.index, np.nan, method, f"{name} (off the scale)")
            else:
                errors.line(mae.index, mae, method, "" if method == "bands" else name)
        errors.band([0.5, horizon + 0.5], 0, top, "record")
        return chart, errors, self.verdict(horizon)

    def save(self, horizon: int, folder: str | Path = ".") -> Path:
        """Write the forecast to a new CSV file in ``folder``, and return its path.

        The file holds only dates and numbers, never text from the series' source.
        """
        return csv_output.save(self.result.iloc[:horizon], folder, "forecast")

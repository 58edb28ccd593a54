"""The caller's regressors, matched with a series' steps and cleaned as it is."""

from dataclasses import dataclass, field, replace

import numpy as np

from .. import _checks
from .._checks import Array, scaling
from .._text.missing_codes import blank_codes
from .._timeline.durations import plain
from .._timeline.intake import Codes
from .._timeline.matching import Match, matches
from .._timeline.tables import MOST_NUMBERS, Table
from .._timeline.timeline import Timeline
from ..core.arguments import MINIMUM
from . import outliers
from .methods import MAX_HORIZON

CLEARLY = 25  # twice the log of a likelihood ratio: five standard errors


@dataclass(frozen=True)
class Regressors:
    line: Timeline
    names: list[str]
    rows: Array  # one for each name, a column for each step, NaN where not given
    has_row: np.ndarray  # in the same shape: whether there was a row, even an empty one
    missing: list[Codes]  # for each name
    remarks: list[str] = field(default_factory=list)

    def cleaned(self, end: int | None = None) -> "Regressors":
        """The first ``end`` steps, or all of them, with NaN in place of codes."""
        rows, remarks = self.rows[:, :end].copy(), list(self.remarks)
        for n, name in enumerate(self.names):
            rows[n], said = _without_codes(name, rows[n], self.missing[n])
            remarks += said
        return replace(self, rows=rows, has_row=self.has_row[:, :end], remarks=remarks)

    def require(self, steps: np.ndarray, purpose: str) -> None:
        """Refuse unless every regressor has a value at each of these steps."""
        self._refuse(~self._at(~np.isnan(self.rows), steps), steps, purpose)

    def unusable(self, known: np.ndarray) -> tuple[np.ndarray, list[str]]:
        """Those of the series' steps at which a regressor is empty, or absurd."""
        self._refuse(~self._at(self.has_row, known), known, "the series")
        bad = np.isnan(self.rows[:, : known[-1] + 1])
        for row, flags in zip(self.rows[:, : known[-1] + 1], bad, strict=True):
            if not outliers.rests_on_zero(row):  # a rare event is no spike
                flags[outliers.spikes(row, self.line.cycles.values())[0]] = True
        bad = bad[:, known]
        if not len(lost := known[bad.any(axis=0)]):
            return lost, []
        if len(known) - len(lost) < max(MINIMUM, len(known) / 2):
            self._refuse(bad, known, "the series")
        name = self.names[bad[:, bad.any(axis=0).argmax()].argmax()]
        return lost, [
            f"Left {len(lost):,} of the series' values out of the fit, as a regressor "
            f"is missing or absurd there: first {name!r} at {self._label(lost[0])}."
        ]

    def unprecedented(self, known: np.ndarray, steps: np.ndarray) -> list[str]:
        """Remarks on those that go further from their past range than it is wide."""
        remarks = []
        for name, row in zip(self.names, self.rows, strict=True):
            low, high = row[known].min(), row[known].max()
            if max(low - row[steps].min(), row[steps].max() - high) > high - low:
                remarks.append(
                    f"The regressor {name!r} goes far beyond its past range of {low:g} "
                    f"to {high:g}, so its effect there is a guess."
                )
        return remarks

    def _at(self, flags: np.ndarray, steps: np.ndarray) -> np.ndarray:
        inside = steps < flags.shape[1]
        return np.asarray(flags[:, steps * inside] & inside)

    def _label(self, step: int) -> str:
        if step in self.line.rows:
            return self.line.name_of(step)
        return plain(self.line.calendar.label(np.array([step]))[0])

    def _refuse(self, lacking: np.ndarray, steps: np.ndarray, purpose: str) -> None:
        if lacking.any():
            at, row = np.argwhere(lacking.T)[0]
            raise ValueError(
                f"regressors do not cover {purpose}: {self.names[row]!r} has no value "
                f"at {self._label(steps[at])}. Give a row for every step, past and "
                "future." + "".join(f" {remark}" for remark in self.remarks)
            )


def align(tables: list[Table], line: Timeline) -> Regressors:
    names = [name for table in tables for name in table.names]
    size, mend = len(line.values) * len(names), "shorten the series, or give fewer"
    _checks.fits("The series' steps times its regressors", size, MOST_NUMBERS, mend)
    length = len(line.values) + MAX_HORIZON
    rows = np.full((len(names), length), np.nan)
    has_row, remarks = np.zeros(rows.shape, bool), []
    missing: list[Codes] = []
    for table in tables:
        place = slice(len(missing), len(missing) + len(table.names))
        missing += [table.missing] * len(table.names)
        if line.freq is not None:  # or the codes would count in the means
            columns = zip(table.names, table.values.T, strict=True)
            cleaned = [_without_codes(*column, table.missing) for column in columns]
            table = replace(table, values=np.array([z for z, _ in cleaned]).T)
            remarks += [remark for _, said in cleaned for remark in said]
        match = _the_match(table, line)
        count = min(length, len(match.values))
        rows[place, :count] = match.values[:count].T
        has_row[place, :count] = match.has_row[:count]
        remarks += [match.words] * bool(match.words)
    return Regressors(line, names, rows, has_row, missing, list(dict.fromkeys(remarks)))


def _the_match(table: Table, line: Timeline) -> Match:
    """The plain match, unless the series clearly follows another: that is refused."""
    ways = matches(table, line, MAX_HORIZON)
    match = next(ways)
    for rival in ways:
        ours, theirs = (_evidence(way, table, line) for way in (match, rival))
        if theirs > ours + CLEARLY:
            raise ValueError(rival.words)
    return match


def _evidence(match: Match, table: Table, line: Timeline) -> float:
    """−n log(1 − r²), for the regressor whose changes best explain the series'."""
    series, best = blank_codes(line.values, line.missing)[0], 0.0
    for column in match.values[: len(series)].T:
        pair = np.array([series[: len(column)], blank_codes(column, table.missing)[0]])
        pair = pair[:, ~np.isnan(pair).any(axis=0)]
        changes = np.diff([z / scaling.unit_of(z) for z in pair])
        if changes.shape[1] >= MINIMUM and changes.std(axis=1).all():
            unexplained = max(1 - np.corrcoef(changes)[0, 1] ** 2, 1e-12)
            best = max(best, -changes.shape[1] * np.log(unexplained))
    return best


def _without_codes(name: str, values: Array, missing: Codes) -> tuple[Array, list[str]]:
    """As for the series, whose code may yet be an ordinary value here, as 0 is."""
    blanked, remarks = blank_codes(values, missing)
    rest = blanked[~np.isnan(blanked)]
    if remarks and len(rest):
        low, high = rest.min(), rest.max()
        # Only a huge value can be told for a code beside one that never changes.
        ordinary = (values == 0) | ((low <= values) & (values <= high))
        ordinary |= (low == high) & (np.abs(values) < 999)
        if (ordinary | np.isnan(values)).all():
            return values, []
        blanked = np.where(ordinary, values, blanked)
    return blanked, [f"In the regressor {name!r}: {remark}" for remark in remarks]

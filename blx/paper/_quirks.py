"""Take the rolling listings' quirks away, one at a time."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..operators import OMEGA
from ._listings import LISTINGS, Rolling, checked

if TYPE_CHECKING:
    import pandas as pd


def _mends(listing: Rolling) -> dict[str, dict[str, Any]]:
    back = 90 if listing.line_slope[0] == 90 else 5
    return {
        "As listed": {},
        "Line: no unset zero": {"line_starts_unset": False},
        "Line: scored on the right day": {"line_days_late": 0},
        "Line: renewed and sloped as described": {
            "line_step": listing.step,
            "line_slope": (back, back),
        },
        "Fit: scored on the right day": {"days_early": 0},
        "Fit: mean stops at the origin": {
            "mean_looks_ahead": False,
            "last_origin": None,
        },
        "Fit: window moves": {"window_moves": True},
        "Fit: no steps skipped": {"steps_skipped": 0},
        "Fit: raw values, lifted by the last five": {
            "fits_mean": False,
            "lifts_by_mean": False,
            "lift_days": (-4, 0),
        },
    }


def remove_quirks(name: str, values: ArrayLike) -> "pd.DataFrame":
    """Return a rolling experiment's mean absolute errors as its quirks are removed.

    Each row keeps the mends above it. The last is strictly causal, and is the
    ``"lifted"`` method of :func:`blx.backtest`.

    Examples
    --------
    >>> table = blx.paper.remove_quirks("bom_7day", np.full(365, 20.0))
    >>> table["linear"].iloc[:2].round(3).tolist()  # the unset zero costs 20/267
    [0.075, 0.0]
    """
    import pandas as pd  # the listings do without it

    listing = LISTINGS.get(name)
    if not isinstance(listing, Rolling):
        rolling = [key for key, each in LISTINGS.items() if isinstance(each, Rolling)]
        raise ValueError(f"name must be one of {', '.join(rolling)}; got {name!r}.")
    z = checked(name, values)
    rows = {}
    for label, mend in _mends(listing).items():
        listing = replace(listing, **mend)
        result = listing.run(z, OMEGA, 0.1)
        rows[label] = np.array([result.total, result.linear_total]) / len(result.days)
    return pd.DataFrame(rows, index=["band-limited", "linear"]).T

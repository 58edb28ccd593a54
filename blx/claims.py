"""Check what a chapter's text says, without punishing a reader who experiments."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._display import page

__all__ = ["Claims"]

# What notebooks of earlier editions say of the default forecaster, and is no longer so.
OUTDATED = {
    "The intervals hold what they promise, within several points.",
    "Within a week the forecast and its fan have settled.",
    "blx finds the yearly and half-yearly lines.",
    "A short history loses the pole's peaks, and errs more.",
    "The ripple keeps time, and most of the error is in the level.",
    "The bands need two weeks to learn the weekend, and Burg more.",
    "From 1933 the maxima are late and low; 1957's is unforeseen.",
    "A short history gives a level, and Burg's method mostly wins.",
    "The gain on temperatures could be luck on Melbourne alone.",
    "Whitening by the fitted bands gives blx's residuals.",
    "blx takes logarithms too.",
    "After a change of scale, blx's interval is close to ours.",
}


class Claims:
    """Checks that are promised only for the settings that the text describes.

    Each keyword is a setting, as the pair of its present value and the book's. Put
    assertions under ``with claim("What the text says."):``. With the book's settings
    a failure raises, as usual. With others it is reported in a sentence, as is an
    earlier edition's claim about a forecaster that has since changed.

    Attributes
    ----------
    changed
        The names of the settings that are not the book's.

    Examples
    --------
    >>> from blx.claims import Claims
    >>> v = 0.1
    >>> claim = Claims(v=(v, 0.1))
    >>> with claim("The fit keeps under three quarters of a constant."):
    ...     assert blx.smooth(np.ones(91), v=v)[45] < 0.75
    >>> Claims(v=(0.001, 0.1), n=(45, 45)).changed
    ['v']
    """

    def __init__(self, **settings: tuple[Any, Any]) -> None:
        for name, pair in settings.items():
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise ValueError(
                    f"Give {name} as a pair, as in {name}=({name}, the book's value)."
                )
        self.changed = [name for name, pair in settings.items() if not _same(*pair)]

    @contextmanager
    def __call__(self, statement: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if statement in OUTDATED:
                sentence = (
                    f"“{statement}” That held for the forecaster of this notebook's "
                    "edition; for the one installed it does not."
                )
                page.show_html(page.said(sentence))
                return
            if not self.changed:
                error.add_note(f"The text says: {statement}")
                raise
            *first, last = self.changed
            yours = f"your {', '.join(first)} and {last}" if first else f"your {last}"
            outcome = f"with {yours} it does not"
            if not isinstance(error, AssertionError):
                outcome = f"with {yours} it cannot be checked ({error})"
            sentence = f"“{statement}” That holds for the book's settings; {outcome}."
            page.show_html(page.said(sentence))


def _same(one: Any, other: Any) -> bool:
    if hasattr(one, "equals"):  # a pandas object, whose labels count too
        return bool(one.equals(other))
    ones, others = np.asarray(one), np.asarray(other)
    floats = ones.dtype.kind == others.dtype.kind == "f"
    return np.array_equal(ones, others, equal_nan=floats)

"""Whether a jump lasts or passes, judged by what the series' earlier jumps did.

Here ``level`` is the sum of the jumps at each step. A *departure* is what a jump adds
beyond undoing the ones before it, and is *open* until later jumps have undone it.
"""

import numpy as np

from .._checks import Array

FIRST_PASSES = 0.03  # the chance that a first jump ends, once it has stood a while
SHARPNESS = 6  # of the turn, from one quantile to the next, between the two outcomes


def departures(level: Array) -> Array:
    """Three rows: the size of each, its first step, and its length or infinity."""
    ended: list[tuple[float, int, float]] = []
    still_open: list[tuple[float, int]] = []
    changes = np.diff(level)
    for step in np.flatnonzero(np.abs(changes) > 1e-12).tolist():
        size = changes[step]
        while still_open and still_open[-1][0] * size < 0:
            earlier, start = still_open.pop()
            undone = np.sign(earlier) * min(abs(earlier), abs(size))
            ended.append((undone, start, step + 1 - start))
            size += undone
            if earlier != undone:
                still_open.append((earlier - undone, start))
        if size:
            still_open.append((size, step + 1))
    return np.reshape([*ended, *((*each, np.inf) for each in still_open)], (-1, 3)).T


def passing(level: Array, horizon: int) -> tuple[Array, Array]:
    """Each open departure's size, and the chance that it is over at each step ahead.

    That is the share of their size that earlier ones went on to lose, if they had stood
    as long. With few of those, it is drawn to the share that any earlier ones lost.
    """
    sizes, starts, lengths = departures(level)
    starts, is_open = starts.astype(int), np.isinf(lengths)
    ahead, chances = np.arange(1, horizon + 1), []
    for size, start in zip(sizes[is_open], starts[is_open], strict=True):
        age, earlier = len(level) - start, starts < start
        alike = np.minimum(np.abs(sizes[earlier] / size), 1) ** 2
        as_old = np.minimum(starts[earlier] + age, start) - 1
        later = level[:start].take(as_old[:, None] + ahead, mode="clip")
        lost, lost_since = (
            ((level[then, None] - later) / sizes[earlier, None]).clip(-1, 1)
            for then in (starts[earlier], as_old)
        )
        due = 1 - (age / (age + ahead)) ** 2
        # With no precedent, one odd value is as likely an error as a new level.
        unprecedented = 0.5 / age**2 + FIRST_PASSES * due
        guess = (due * (alike @ lost) + unprecedented) / (alike.sum() + 1)
        stood, doubt = alike * (lengths[earlier] >= age), 1 + age / 3
        chances.append((stood @ lost_since + doubt * guess) / (stood.sum() + doubt))
    return sizes[is_open], np.reshape(chances, (-1, horizon)).clip(0, 1)


def shift(sizes: Array, chances: Array, p: float) -> Array:
    """What the quantile p gains from the chance that those departures pass.

    In a mixture of "it lasts" and "it passes", a quantile would leap from one to the
    other as the chance crossed it. This turns there steeply, but smoothly.
    """
    beyond = np.where(sizes < 0, 1 - p, p)[:, None]  # on the side that it would go to
    passes = (chances * (1 - beyond)) ** SHARPNESS
    lasts = ((1 - chances) * beyond) ** SHARPNESS
    return -sizes @ (passes / (passes + lasts))


def recurring_size(level: Array) -> float:
    """That of the second largest departure: what has come once may be an accident."""
    return float(np.sort(np.r_[0, 0, np.abs(departures(level)[0])])[-2])

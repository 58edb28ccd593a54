"""Check an answer to one of the book's problems, without being shown it."""

import html
import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .._display import page
from ._hashes import BINS, Seal, digits, matches
from ._reading import GRAMMAR, Number, readings

__all__ = ["check"]

KEYS = Path(__file__).parent  # a file a chapter, of hints and hashed answers
MOST_ECHOED = 6  # numbers; more are only counted


@dataclass(frozen=True, repr=False)
class _Mark:
    words: str
    hint: str = ""  # which only a right answer goes without
    box: str = ""  # in the built page, somewhere to type an answer

    def __bool__(self) -> bool:
        return not self.hint

    def __repr__(self) -> str:
        return f"{self.words} Hint: {self.hint}" if self.hint else self.words

    def _repr_html_(self) -> str:
        hint = f"<details><summary>Hint</summary>{page.text(self.hint)}</details>"
        return (
            f'<div class="blx-mark"><p>{page.text(self.words)}</p>'
            f"{self.box}{hint if self.hint else ''}</div>"
        )


def _form(seals: list[Seal]) -> str:
    count = "one number" if len(seals) == 1 else f"a list of {len(seals)} numbers"
    needed = max(map(digits, seals))
    return f"{count}, to {needed} or more significant digits" if needed else count


def _box(problem: str, seals: list[list[Seal]]) -> str:
    key = {"problem": problem, "seals": seals, "bins": BINS, "form": _form(seals[0])}
    key |= {"grammar": GRAMMAR, "mostEchoed": MOST_ECHOED}
    return (
        f'<form class="blx-answer" data-key="{html.escape(json.dumps(key))}" hidden>'
        '<label>Your answer <input autocomplete="off" spellcheck="false"></label>'
        '<button>Check</button><output aria-live="polite"></output></form>'
    )


def check(problem: str, answer: ArrayLike | None) -> _Mark:
    """Say whether ``answer``, a number or a list of them, solves ``problem``.

    The result is true if it does. Otherwise it shows a hint, which a notebook keeps
    folded. Give ``None`` for the hint alone. A count must be exact; for other numbers
    it says how many digits to give. An answer found from the records is accepted, and
    so is one found from their stand-ins. Text, such as ``"672,800"`` or
    ``"29.3%, 9.42%"``, is read as the box in the built page reads it.
    """
    keys = {
        name: key
        for file in sorted(KEYS.glob("*.json"))
        for name, key in json.loads(file.read_text("utf-8")).items()
    }
    if problem not in keys:
        raise ValueError(
            f"There is no problem called {problem!r}. The problems are: "
            f"{', '.join(keys)}."
        )
    hint, seals = keys[problem]["hint"], keys[problem]["seals"]
    if answer is None:
        if page.building():
            return _Mark(f"Give {_form(seals[0])}.", hint, _box(problem, seals))
        return _Mark(f"Not answered yet. Give {_form(seals[0])}.", hint)
    found, typed = _read(answer)
    wanted = len(seals[0])
    fitting = [numbers for numbers in found if len(numbers) == wanted]
    if not fitting:
        return _Mark(f"Not yet: give {_form(seals[0])}.{_echo(found[0])}", hint)
    scores = [_score(problem, numbers, seals) for numbers in fitting]
    if (right := max(scores)) == wanted:
        return _Mark("Right.")
    words = f"Not yet: {right} of {wanted} right." if right else "Not yet."
    return _Mark(words + _echo(fitting[scores.index(right)]) * typed, hint)


def _read(answer: ArrayLike) -> tuple[list[list[Number]], bool]:
    """Each list of numbers that ``answer`` may mean, and whether it was text."""
    with suppress(TypeError, ValueError):
        given = np.ravel(answer)
        if given.dtype.kind == "U":
            if found := readings("; ".join(given)):
                return found, True
        elif not np.iscomplexobj(given):
            return [[Number(x) for x in given.astype(float).tolist()]], False
    raise ValueError(f"answer must be a real number or a list of them; got {answer!r}.")


def _score(problem: str, numbers: list[Number], seals: list[list[Seal]]) -> int:
    """How many are right, on whichever set of data suits them best."""
    return max(
        sum(
            any(matches(problem, x, seal) for x in number.meanings())
            for number, seal in zip(numbers, each, strict=True)
        )
        for each in seals
    )


def _echo(numbers: list[Number]) -> str:
    if not 0 < len(numbers) <= MOST_ECHOED:
        return f" Read as {len(numbers)} numbers."
    return f" Read as {' and '.join(map(str, numbers))}."

"""Make a problem's blank cell fit for a page: a box, or an instructor's answer."""

import numbers
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .numbering import Cell

TOLERANCE = 0.01  # passes any answer rounded to three significant digits
BLOCK = re.compile(r"(?ms)^```python\n(.*?)\n```$")
REPORT = 'print("Answer:", ", ".join(f"{x:.6g}" for x in np.ravel(answer)))'
BLANK = re.compile(r"answer = None *(#.*)?\s+[\w.]*check\([^()]*\)\s*")


class Worked(NamedTuple):
    hint: str
    text: str  # Markdown, whose code sets ``answer`` and perhaps ``tolerance``

    def run(self) -> list[tuple[float, float]]:
        """Each number of the answer, with its tolerance."""
        names: dict[str, Any] = {"tolerance": TOLERANCE}
        exec("\n".join(BLOCK.findall(self.text)), names)
        return [
            (float(x), 0 if isinstance(x, numbers.Integral) else names["tolerance"])
            for x in np.array(names["answer"], object).ravel()
        ]


def read(file: Path) -> dict[str, Worked]:
    _, *parts = re.split(r"(?m)^## (prob-\S+)\n", file.read_text("utf-8"))
    worked = {}
    for label, body in zip(parts[::2], parts[1::2], strict=True):
        found = re.fullmatch(r"(?s)Hint: (.+?)\n\n(.*```python.*)", body.strip())
        if not found:
            raise ValueError(f"{file}: {label} needs a hint, then an answer in code.")
        worked[label] = Worked(" ".join(found[1].split()), found[2])
    return worked


def inserted(cells: list[Any], worked: dict[str, Worked]) -> list[Any]:
    """A chapter's cells, with each worked answer in place of the student's cell."""
    result = []
    for cell in cells:
        found = re.search(r'check\(\s*"(prob-[^"]+)"', "".join(cell["source"]))
        if not found or found[1] not in worked:
            result.append(cell)
            continue
        hint, text = worked[found[1]]
        # The answer's links start from its own folder, and the chapter's from theirs.
        parts = BLOCK.split(f"**Worked answer.** {text}".replace("](../../", "](../"))
        parts[-2] += f"\n\n{REPORT}"
        parts[-1] += "\n\n*The hint given:* " + re.sub(r"[*_$<`[\\]", r"\\\g<0>", hint)
        for i, part in enumerate(parts):
            code: Cell = {"cell_type": "code", "outputs": [], "execution_count": None}
            result.append(
                {"id": f"{found[1][:50]}-{i}", "metadata": {}, "source": part.strip()}
                | (code if i % 2 else {"cell_type": "markdown"})
            )
    return result


def hide_blanks(cells: list[Any]) -> None:
    """A page's code cannot be edited, so show only the box that a blank puts out."""
    for cell in cells:
        if cell["cell_type"] == "code" and BLANK.fullmatch("".join(cell["source"])):
            cell["metadata"].setdefault("tags", []).append("remove-input")

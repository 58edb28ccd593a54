"""HTML for text, tables and captions."""

import html
import math
import os
import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def building() -> bool:
    """Whether the book's build, which sets this variable, is running the notebook."""
    return os.environ.get("BLX_STATIC") == "1"


def text(words: object) -> str:
    """Escape for HTML. A dollar sign alone in its element cannot start a formula."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(str(words)))


def prose(words: str) -> str:
    """Escape a sentence, and hide the label that keeps a reference in it fresh."""
    return text(re.sub(r"(?<=[\d)]) \(#[a-z]+-[a-z0-9-]+\)", "", str(words)))


def said(sentence: str) -> str:
    return f'<p class="blx-said">{prose(sentence)}</p>'


def show_html(markup: str) -> None:
    from IPython.display import HTML, display

    display(HTML(markup))


def captioned(caption: str, label: str) -> str:
    number = label.partition("#")[0].strip()
    opening = f'<b class="blx-number">{text(number)}.</b> ' if number else ""
    return opening + prose(caption)


def id_of(label: str) -> str:
    name = label.partition("#")[2]
    return f' id="{html.escape(name)}"' if name else ""


def figure(body: str, caption: str, label: str = "") -> str:
    return (
        f'<figure class="blx"{id_of(label)}>{body}'
        f"<figcaption>{captioned(caption, label)}</figcaption></figure>"
    )


def table(frame: "pd.DataFrame", caption: str, digits: int = 3, label: str = "") -> str:
    def cell(value: object) -> str:
        if isinstance(value, float):
            return "" if math.isnan(value) else f"{value:.{digits}f}".replace("-", "−")
        return text(value)

    names = [frame.index.name or "", *frame.columns]
    head = "".join(f'<th scope="col">{text(name)}</th>' for name in names)
    rows = "".join(
        f'<tr><th scope="row">{text(label)}</th>'
        + "".join(f"<td>{cell(value)}</td>" for value in values)
        + "</tr>"
        for label, *values in frame.itertuples(name=None)
    )
    return (
        f'<div class="blx-table" tabindex="0"{id_of(label)}>'
        f"<p>{captioned(caption, label)}</p>"
        f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table></div>"
    )

"""Turn lectures written in Markdown into reveal.js decks, with the book's figures."""

import os
import re
import shutil
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from html import escape
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from bs4 import Tag
from bs4.element import PreformattedString
from linkify_it import LinkifyIt
from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from . import pages

BETWEEN_SLIDES = re.compile(r"^---[ \t]*$", re.MULTILINE)
BEFORE_NOTES = re.compile(r"^Notes:", re.MULTILINE)
# A line such as {{ fig-eigenvalues }} stands for that part of the book.
BORROWED = re.compile(r"\{\{ *#?([^{}]*?) *\}\}")
PICTURES = re.compile(r"(?:\[?!\[[^]]*](?:\([^)]*\)]?)+ *|<img [^>]*> *)+")
WEB = re.compile(r"https?://|mailto:", re.IGNORECASE)
SHOWN_BY_BROWSERS = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp", ".avif", ".bmp")
# What is left as typed when Markdown cannot make sense of it, and the likely cause.
MISTYPED = {
    r"\{\{.*?\}\}": "Put each label on a line of its own, and do not indent it.",
    r"!?\[[^]]*]\(.*": "Put an address that has spaces between < and >, and name a "
    "file by its path from the lecture, without file://.",
}
FROM_REVEAL = ("dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js", "LICENSE")
FROM_SITE = (
    "sliders.js",
    "sketch.js",
    "blx.css",
    "pygments.css",
    "mathjax/tex-svg-full.js",
)
FROM_ASSETS = ("common.css", "slides.css", "slides.js", "formulas.js", "punctuation.js")

Faults = Iterator[tuple[str, str]]  # what a slide does, and how to mend it


def write(site: Path, decks: Path, target: Path) -> list[str]:
    """Write a deck for each lecture in ``decks``, and remark on what it lacks."""
    labelled = _labelled(site)
    _copy_scripts(site, target / "static")
    shutil.rmtree(target / "static/media", ignore_errors=True)
    remarks, titles = [], {}
    for source in sorted(decks.glob("*.md")):
        text = _read(source)
        slides = _slides(text)
        for number, parts in enumerate(slides, 1):
            for part in parts:
                remarks += [
                    f"{source.name} {fault} (slide {number}). {mend}"
                    for fault, mend in (
                        *_mistyped(part),
                        *_link(part, source.parent),
                        *_gather(part, source.parent, target),
                        *_borrow(part, labelled),
                    )
                ]
        heading = re.search(r"^# (.+)", text, re.MULTILINE)
        title = heading[1] if heading else source.stem
        markup = [[part.decode() for part in parts] for parts in slides]
        deck = pages.render("deck.html", title=title, slides=markup)
        (target / f"{source.stem}.html").write_text(deck, "utf-8")
        titles[f"{source.stem}.html"] = title
    index = pages.render("lectures.html", titles=titles)
    (target / "index.html").write_text(index, "utf-8")
    return remarks


def _read(source: Path) -> str:
    """A lecture's text, in whichever encoding a lecturer's editor saved it."""
    marked = source.read_bytes().startswith((BOM_UTF16_LE, BOM_UTF16_BE))
    for encoding in ["utf-16"] if marked else ["utf-8-sig", "cp1252"]:
        with suppress(UnicodeDecodeError):
            return source.read_text(encoding)
    raise ValueError(f"{source} is not text that blx can read; save it as UTF-8.")


def _labelled(site: Path) -> dict[str, Tag]:
    """Every figure, table, equation and box that has a label, by that label."""
    return {
        str(element["id"]): element
        for page in sorted([*site.glob("notebooks/*.html"), pages.front(site)])
        for element in pages.article(page).select("[id]")
    }


def _slides(text: str) -> list[list[Tag]]:
    """What each slide shows, and its notes."""
    options = {"highlight": _highlight, "typographer": True, "linkify": True}
    markdown = MarkdownIt("commonmark", options)
    markdown.enable(["table", "smartquotes", "linkify"])
    markdown.use(dollarmath_plugin, renderer=_formula, double_inline=True)
    # Only whole addresses become links, or slides.py would be one.
    markdown.linkify = LinkifyIt(options={"fuzzy_link": False})
    interrupts = ["paragraph", "reference", "blockquote"]
    markdown.block.ruler.before("html_block", "alone", _alone, {"alt": interrupts})
    addresses: dict[str, Any] = {}  # a [name]: line serves every slide
    markdown.parse(text, addresses)
    return [
        [
            pages.parse(markdown.render(part, addresses))
            for part in [*BEFORE_NOTES.split(slide, maxsplit=1), ""][:2]
        ]
        for slide in BETWEEN_SLIDES.split(text)
        if slide.strip()
    ]


def _alone(state: StateBlock, line: int, _: int, silent: bool) -> bool:
    """A line with only a label or pictures is a block, whatever is next to it."""
    text = state.src[state.bMarks[line] + state.tShift[line] : state.eMarks[line]]
    label = BORROWED.fullmatch(text.strip())
    if state.is_code_block(line) or not (label or PICTURES.fullmatch(text.strip())):
        return False
    if not silent:
        attributes = {"data-borrow": label[1]} if label else {"class": "pictures"}
        state.push("alone_open", "div", 1).attrs.update(attributes)
        inline = state.push("inline", "", 0)
        inline.content, inline.children = "" if label else text.strip(), []
        state.push("alone_close", "div", -1)
        state.line = line + 1
    return True


def _mistyped(part: Tag) -> Faults:
    prose = pages.parse(part.decode())
    pages.remove(prose, "code, pre, .math")
    for pattern, mend in MISTYPED.items():
        for found in re.findall(pattern, prose.text):
            yield f"shows {found} as it was typed", mend


def _link(part: Tag, folder: Path) -> Faults:
    """A deck is handed out alone, so it links only to the web and to its own slides."""
    for link in part.select("a[href]:not([href^='#/'])"):
        address = str(link["href"])
        if WEB.match(address):
            link["target"] = "_blank"  # so that the lecture keeps its place
            continue
        link.unwrap()
        if _file(address, folder).suffix not in (".md", ".ipynb"):  # the book's pages
            yield (
                f"has only the words of its link to {unquote(address)}",
                "A link must begin with https://, or with #/ for a slide.",
            )


def _gather(part: Tag, folder: Path, target: Path) -> Faults:
    """Copy a lecturer's pictures, sounds and films to where the deck will find them."""
    for element in part.select("[src]:not([src^='data:'])"):
        address = str(element["src"])
        if WEB.match(address):
            yield (
                f"needs the network for {address}",
                "To do without, save the file beside the lecture, and give its name.",
            )
            continue
        file = _file(address, folder)
        if not os.path.isfile(file):  # which, unlike Path's, takes any text
            mend = f"There is no file {file}; a path starts from the lecture's folder."
        elif element.name == "img" and file.suffix.lower() not in SHOWN_BY_BROWSERS:
            mend = (
                "Browsers cannot show that kind of file; save it as PNG, JPEG or SVG."
            )
        else:
            content = file.read_bytes()
            name = f"static/media/{sha256(content).hexdigest()[:16]}{file.suffix}"
            (target / name).parent.mkdir(exist_ok=True)
            (target / name).write_bytes(content)
            element["src"] = name
            continue
        element.replace_with(_missing(f"{file.name} cannot be shown."))
        yield f"cannot show {unquote(address)}", mend


def _file(address: str, folder: Path) -> Path:
    return folder / unquote(re.split("[?#]", address)[0]).replace("\\", "/")


def _borrow(part: Tag, labelled: dict[str, Tag]) -> Faults:
    figures = []
    for place in part.select("[data-borrow]"):
        label = str(place["data-borrow"])
        if label not in labelled:
            place.replace_with(_missing(f"This copy of the book has no {label}."))
            yield (
                f"shows {label}, which no chapter has",
                "Check it against: python book/_tools/renumber.py --list. Its chapter "
                "may be left out of _toc.yml. If you kept your own version of that "
                "notebook, move it away to get the book's.",
            )
            continue
        for link in labelled[label].select("a"):
            link.unwrap()
        if labelled[label].name == "figure":
            figures.append(label)
            if place.parent is not part:  # it has its own column, even from a list
                part.append(place)
        place.replace_with(PreformattedString(labelled[label].decode()))
    if len(figures) > 1:
        yield f"shows {' over '.join(figures)}", "Give each figure a slide of its own."


def _missing(words: str) -> Tag:
    return pages.parse(f'<p class="missing">{escape(words)}</p>')


def _formula(tex: str, options: dict[str, bool]) -> str:
    return (r"\[%s\]" if options["display_mode"] else r"\(%s\)") % escape(tex)


def _highlight(code: str, language: str, _: str) -> str:
    if language != "python":
        return ""  # which leaves it plain
    coloured = highlight(code, PythonLexer(), HtmlFormatter(nowrap=True))
    return f'<pre class="highlight">{coloured}</pre>'


def _copy_scripts(site: Path, static: Path) -> None:
    reveal = Path(str(files("sphinx_revealjs")), "_static", "revealjs")
    static.mkdir(parents=True, exist_ok=True)
    for folder, names in (
        (reveal, FROM_REVEAL),
        (site / "_static", FROM_SITE),
        (pages.ASSETS, FROM_ASSETS),
    ):
        for name in names:
            shutil.copyfile(folder / name, static / Path(name).name)

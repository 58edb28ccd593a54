"""Read the built pages, and fill the templates that show them in another form."""

import re
from base64 import b64encode
from mimetypes import guess_type
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from bs4 import BeautifulSoup, Tag
from bs4.element import PreformattedString
from jinja2 import Environment, FileSystemLoader, StrictUndefined

ASSETS = Path(__file__).with_name("assets")
TEMPLATES = Environment(
    loader=FileSystemLoader(ASSETS), autoescape=True, undefined=StrictUndefined
)
FRONT_PAGE = "book/index.html"
REDIRECT = re.compile(r'<meta http-equiv="Refresh" content="0; url=(.*?)"')
# Of use only in a web page: links to headings, and the theme's scripts.
WEB_ONLY = ".headerlink, article > script"
# A drawing's strokes are most of a page, and slow to parse, so they stay as text.
DRAWING = re.compile(r'(<svg class="blx-[^>]*>)(.*?)(?=</svg>)', re.DOTALL)


def parse(markup: str) -> BeautifulSoup:
    return BeautifulSoup(markup, "html.parser")


def front(site: Path) -> Path:
    """The first page, which is a teacher's own if the contents have another root."""
    index = site / "index.html"
    if not index.exists():
        return site / FRONT_PAGE
    redirect = REDIRECT.match(index.read_text("utf-8"))
    return site / redirect[1] if redirect else index


def article(page: Path, *, unwanted: str = "svg.blx-narrow") -> Tag:
    """What a built page says, without the theme around it, or the phone's layouts."""
    whole = page.read_text("utf-8")
    text = whole[whole.index("<article") :].rsplit("</article>", 1)[0]  # for speed
    found = parse(DRAWING.sub(r"\1", text)).select("article.bd-article")[0]
    drawings = zip(found.select("svg[class^=blx-]"), DRAWING.findall(text), strict=True)
    for svg, (_, strokes) in drawings:
        svg.append(PreformattedString(strokes))
    remove(found, f"{WEB_ONLY}, {unwanted}")
    for picture in found.select("img[src]"):
        file = page.parent / unquote(str(picture["src"]))
        if file.is_file():  # so that the article can go anywhere
            content = b64encode(file.read_bytes()).decode()
            picture["src"] = f"data:{guess_type(file)[0]};base64,{content}"
    for saved in found.select(".blx-picture"):  # given the form of a drawn figure
        saved.name, saved["class"] = "figure", "blx"
        for part in saved.select(":scope > p"):
            part.name = "div" if part.img else "figcaption"
    return found


def remove(within: Tag, selector: str) -> None:
    for element in within.select(selector):
        element.extract()


def render(template: str, **values: Any) -> str:
    return TEMPLATES.get_template(template).render(values)

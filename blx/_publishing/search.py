"""Sphinx extension: head a search's results with the sections that explain its words.

Sphinx's own search knows only whole pages, and not where a term is introduced.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urljoin

from docutils import nodes

from . import glossary, pages

SCRIPT = "blx-search.js"


def add_script(app: Any, page: str, template: str, context: Any, doctree: Any) -> None:
    if page == "search":
        app.add_js_file(SCRIPT)


def write_script(app: Any, error: Exception | None) -> None:
    """The text goes in the script itself, as a page on disk may fetch nothing."""
    if error:
        return
    site, sections, holder = Path(app.outdir), [], {}
    for page in sorted(app.env.found_docs - {glossary.PAGE}):
        for anchor, heading, blocks in _sections(app.env.get_doctree(page)):
            section = _summary(quote(f"{page}.html") + anchor, heading, blocks)
            sections.append(section)
            holder[f"{page}.html{anchor}"] = section
            for element in (
                e for block in blocks for e in block.findall(nodes.Element)
            ):
                holder |= {f"{page}.html#{id}": section for id in element["ids"]}

    if glossary.PAGE in app.env.found_docs:
        for entry in glossary.entries(pages.article(site / f"{glossary.PAGE}.html")):
            for rank, link in enumerate(entry.homes):
                href = urljoin(glossary.PAGE, link)
                address = unquote(href)
                # An edited chapter may have lost the label.
                if home := holder.get(address) or holder.get(address.partition("#")[0]):
                    term = {"names": entry.names, "href": href, "rank": rank}
                    home["terms"].append(term)
    code = (pages.ASSETS / "search.js").read_text("utf-8")
    script = f"{code}\nofferSections({json.dumps(sections)});\n"
    (site / "_static" / SCRIPT).write_text(script, "utf-8")


def _sections(doctree: nodes.document) -> Iterator[tuple[str, str, list[Any]]]:
    """The anchor, heading and blocks of a page's opening, and of each main section."""
    for page in doctree.children:
        if isinstance(page, nodes.section):
            opening = [part for part in page if not isinstance(part, nodes.section)]
            yield "", page[0].astext(), opening
            for part in page.children:
                if isinstance(part, nodes.section):
                    yield f"#{part['ids'][-1]}", part[0].astext(), [part]


def _summary(href: str, heading: str, blocks: list[Any]) -> dict[str, Any]:
    """What search.js ranks a section by. The book sets a new term in bold."""

    def texts(*kinds: type) -> list[str]:
        wanted = (n for b in blocks for n in b.findall() if isinstance(n, kinds))
        return [" ".join(_words(node).split()) for node in wanted]

    return {
        "href": href,
        "heading": heading,
        "terms": [],
        "bold": texts(nodes.strong, nodes.title),
        "italic": texts(nodes.emphasis),
        "paragraphs": texts(nodes.paragraph),
    }


def _words(node: nodes.Node) -> str:
    if isinstance(node, nodes.math | nodes.raw):
        return "…"
    return "".join(map(_words, node.children)) or node.astext()


def setup(app: Any) -> dict[str, bool]:
    app.connect("html-page-context", add_script)
    app.connect("build-finished", write_script)
    return {"parallel_read_safe": True}

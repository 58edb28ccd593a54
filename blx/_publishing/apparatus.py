"""Sphinx extension: make links, anchors and boxes of the chapters' plain Markdown.

It trusts the text, which the tests check. So a reader's edited chapter still builds,
even if a label that another page wants has gone from it.
"""

import json
import os
import re
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx import addnodes
from sphinx.transforms import SphinxTransform

from . import answers
from .numbering import CITATION, LABEL, STATEMENT, number_cells

NAME = rf"(?:{LABEL}|{CITATION})"
ABOVE_A_TABLE = ("Table.", "Marking guide.")  # the bold words that open a caption


class Apparatus(SphinxTransform):
    default_priority = 200  # before titles are copied, and before MyST follows links

    def apply(self) -> None:
        for raw in list(self.document.findall(nodes.raw)):
            if found := re.fullmatch(rf'<a id="({NAME})">', raw.astext()):
                _attach(found[1], raw)
        for paragraph in list(self.document.findall(nodes.paragraph)):
            _classify(paragraph)
        for picture in self.document.findall(nodes.image):
            if Path(picture["uri"]).parent.name == "figures":
                picture["classes"] += ["blx-plot", "dark-light"]  # not for the theme
        for formula in self.document.findall(nodes.math_block):
            if r"\tag{" in formula.astext():
                # Sphinx would wrap it in a split, where TeX allows no tag.
                formula["nowrap"] = True
                formula[:] = [nodes.Text(rf"\[{formula.astext()}\]")]
        for link in list(self.document.findall(nodes.reference)):
            if re.fullmatch(f"#{NAME}", link.get("refuri", "")):
                link["id_link"], link["internal"] = False, True
        for link in list(self.document.findall(addnodes.pending_xref)):
            if re.fullmatch(NAME, link.get("reftargetid") or ""):
                page = self.app.builder.get_relative_uri(
                    self.env.docname, link["reftarget"]
                )
                address = f"{page}#{link['reftargetid']}"
                link.replace_self(
                    nodes.reference("", "", *link[0], refuri=address, internal=True)
                )


def _attach(label: str, opening: nodes.raw) -> None:
    """Replace an empty anchor by an id on the thing that it labels."""
    holder = opening.parent
    at = holder.index(opening)
    del holder[at : at + 2]
    if 0 < at == len(holder) and isinstance(holder[-1], nodes.Text):
        holder[-1] = nodes.Text(holder[-1].rstrip())  # or a heading may wrap early
    owner = holder
    if not holder.children:  # on a line of its own, above an equation
        owner = holder.next_node(nodes.Element, descend=False, ascend=True) or holder
        holder.parent.remove(holder)
    elif isinstance(holder, nodes.title) or isinstance(
        holder.parent, nodes.block_quote
    ):
        owner = holder.parent
    owner["ids"].append(label)


def _classify(paragraph: nodes.paragraph) -> None:
    """Mark boxes, captions, exercises and problems, by their bold opening words."""
    opening = next((part for part in paragraph if part.astext()), None)
    if not isinstance(opening, nodes.strong):
        return
    found = re.match(rf"({STATEMENT}) \d", opening.astext())
    quote = paragraph.parent
    if isinstance(quote, nodes.block_quote) and quote[0] is paragraph:
        quote["classes"].append(f"blx-{found[1].lower() if found else 'note'}")
    elif opening.astext() in ABOVE_A_TABLE:
        paragraph["classes"].append("blx-caption")
    elif found and found[1] == "Figure" and paragraph.parent.index(paragraph):
        picture = paragraph.parent[paragraph.parent.index(paragraph) - 1]
        figure = nodes.container(classes=["blx-picture"])
        paragraph.replace_self(figure)  # which takes over its id
        picture.parent.remove(picture)
        figure += [picture, nodes.paragraph("", "", *paragraph.children)]
    elif found:
        paragraph["classes"].append(f"blx-{found[1].lower()}")


def drop_sphinx_numbers(app: Any, doctree: nodes.document) -> None:
    """Headings carry their numbers, whatever an edited table of contents asks."""
    for tree in doctree.findall(addnodes.toctree):
        tree["numbered"] = 0


def hide_labels(app: Any, *described: Any) -> None:
    lines = described[-1]
    lines[:] = [re.sub(rf" \(#{LABEL}\)", "", line) for line in lines]


def prepare_chapter(app: Any, name: str, source: list[str]) -> None:
    """Number a chapter that has no numbers, and give an instructor the answers."""
    chapter = re.fullmatch(r"notebooks/((\d\d)_\w+)", name)
    if not chapter or app.env.doc2path(name).endswith(".md"):
        return
    notebook = nbformat.reads(source[0], as_version=4)
    if not any(re.match(r"# \d+\. ", cell.source) for cell in notebook.cells):
        number_cells(notebook.cells, int(chapter[2]))
    file = Path(app.config.blx_answers, f"{chapter[1]}.md")
    if app.config.blx_answers and file.exists():
        notebook["cells"] = answers.inserted(notebook.cells, answers.read(file))
    answers.hide_blanks(notebook.cells)
    source[0] = json.dumps(notebook)


def setup(app: Any) -> dict[str, bool]:
    app.add_config_value("blx_answers", os.environ.get("BLX_ANSWERS", ""), "env")
    app.add_transform(Apparatus)
    app.connect("source-read", prepare_chapter)
    app.connect("doctree-read", drop_sphinx_numbers, priority=400)
    app.connect("autodoc-process-docstring", hide_labels)
    return {"parallel_read_safe": True}

"""Build from contents that a teacher has edited, with a later edition's pages."""

import re
import sys
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import yaml
from sphinx_external_toc.api import Document, FileItem, SiteMap, TocTree
from sphinx_external_toc.parsing import (
    TOCTREE_OPTIONS,
    MalformedError,
    create_toc_dict,
    parse_toc_data,
)

from . import editions, handout
from .handout import CONTENTS

LISTS = ("parts", "chapters", "sections", "subtrees", "entries")

Place = tuple[int, int]  # the index of a part, and of an entry within it


def for_the_build(folder: Path, *, edited: bool) -> Path:
    """The file to build from: the folder's, or a copy of it that has been mended.

    The copy has no empty parts, and if the file was ``edited``, has the new pages.
    """
    file = folder / CONTENTS
    try:
        written = yaml.safe_load(file.read_text("utf-8"))
        pruned = _pruned(written)
        contents = parse_toc_data(pruned)
    except (ValueError, TypeError, yaml.YAMLError, MalformedError) as error:
        raise ValueError(f"{file} is not a table of contents: {error}") from None
    if edited and (new := _add_new_pages(folder, contents)):
        print(
            f"Added to your {CONTENTS} for this build: {', '.join(new)}. "
            "To leave one out, name it in a comment there.",
            file=sys.stderr,
        )
    elif pruned == written:
        return file
    mended = folder / "_build" / CONTENTS
    mended.parent.mkdir(exist_ok=True)
    mended.write_text(yaml.safe_dump(create_toc_dict(contents)))
    return mended


def _pruned(entry: Any) -> Any:
    """Without the lists and parts that lost their last line, which Sphinx refuses."""
    if isinstance(entry, list):
        return [kept for each in entry if (kept := _pruned(each))]
    if not isinstance(entry, dict):
        return entry
    lists = {key: _pruned(value) for key, value in entry.items() if key in LISTS}
    kept = {key: v for key, v in (entry | lists).items() if v or key not in LISTS}
    return None if kept.keys() <= set(TOCTREE_OPTIONS) else kept


def _add_new_pages(folder: Path, contents: SiteMap) -> list[str]:
    """Add the pages that the teacher's edition did not have, and list them."""
    current = handout.sources() / CONTENTS
    # The manifest's entry for an edited file stays that of the copy last handed out.
    origin = handout.read_manifest(folder).get(CONTENTS)
    if origin == handout.digest(current.read_bytes()):
        return []
    # In a clone, the book's own contents may have lost a chapter too.
    book = parse_toc_data(_pruned(yaml.safe_load(current.read_text("utf-8"))))
    text = (folder / CONTENTS).read_text("utf-8")
    # A page that is named only in a comment has been seen, and left out.
    named = {page for page in book if re.search(rf"{re.escape(page)}\b", text)}
    known = named | editions.pages_of(origin, named)
    new = [
        page
        for page in book.root.child_files()
        if page not in known and not _locate(page, contents)
    ]
    for page in new:
        _insert(page, contents, book)
    return new


def _insert(page: str, contents: SiteMap, book: SiteMap) -> None:
    """Put a page beside the others of its part, or else open that part."""
    home = next(part for part in book.root.subtrees if page in part.items)
    parts = contents.root.subtrees
    before, after = _neighbours(page, home.files(), contents)
    namesakes = [part for part in parts if part.caption == home.caption]
    if before:
        part, entry = max(before)
        parts[part].items.insert(entry + 1, FileItem(page))
    elif after:
        part, entry = min(after)
        parts[part].items.insert(entry, FileItem(page))
    elif namesakes:
        namesakes[0].items.append(FileItem(page))
    else:
        _open_part(page, home.caption, contents, book)
    contents[page] = Document(page)


def _open_part(
    page: str, caption: str | None, contents: SiteMap, book: SiteMap
) -> None:
    """Put the first page of a part after all that the book has before it."""
    parts = contents.root.subtrees
    before, after = _neighbours(page, book.root.child_files(), contents)
    part, entry = max(before, default=(-1, -1))
    if len(parts) == 1 and not parts[0].caption:  # a plain list of chapters
        parts[0].items.insert(entry + 1, FileItem(page))
    elif any(later[0] == part and later[1] > entry for later in after):
        parts[part].items.insert(entry + 1, FileItem(page))  # the parts were merged
    else:
        opened = TocTree([FileItem(page)], caption=caption, titlesonly=True)
        parts.insert(part + 1, opened)


def _neighbours(
    page: str, order: list[str], contents: SiteMap
) -> tuple[list[Place], list[Place]]:
    """Where the teacher has the pages that precede this one, and those that follow."""

    def places(pages: list[str]) -> list[Place]:
        return [place for each in pages if (place := _locate(each, contents))]

    at = order.index(page)
    return places(order[:at]), places(order[at + 1 :])


def _locate(page: str, contents: SiteMap) -> Place | None:
    """The chapter that is this page, or has it as a section."""

    def holds(entry: object) -> bool:
        if not isinstance(entry, str):  # a link to a website
            return False
        below = contents[entry].subtrees if entry in contents else []
        return fnmatchcase(page, re.sub(r"\.(md|ipynb)$", "", entry)) or any(
            holds(section) for tree in below for section in tree.items
        )

    for n, part in enumerate(contents.root.subtrees):
        for m, entry in enumerate(part.items):
            if holds(entry):
                return n, m
    return None

"""The printed index: where each of the glossary's terms is explained, and used."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import NamedTuple

from bs4 import Tag
from bs4.element import NavigableString

from . import glossary, pages

MOST_USES = 6  # a longer row of numbers helps nobody
LONGEST_NAME = 6  # words
TABLE = ".pst-scrollable-table-container"
PROSE = f"section > :is(p:not(.pointer), ul, ol, blockquote, {TABLE})"
SENSE = re.compile(r" \(.*\)$")  # marks an everyday word, as in "Beat (of two waves)"
PAUSE = re.compile(r"[.,;:?!()]")

_key = cache(glossary.key)


class Line(NamedTuple):
    name: str
    places: list[tuple[str, bool]]  # anchors in order, and whether each explains it
    see: str  # the book's own term, if this is another name for it

    @property
    def initial(self) -> str:
        return glossary.key(self.name)[:1].upper()


@dataclass(eq=False)
class Mention:
    number: int  # in the order of the book
    chapter: int
    section: Tag
    text: NavigableString
    start: int
    end: int

    @property
    def anchor(self) -> str:
        return f"mention{self.number}"


def lines(bodies: dict[str, Tag]) -> list[Line]:
    """The index of these chapters, given by anchor. It adds the anchors it needs.

    Every place is a mention of the line's own name, so its page holds that name.
    """
    entries = [entry for body in bodies.values() for entry in glossary.entries(body)]
    names = {_bare_key(name): name for entry in entries for name in entry.names}
    mentions = _mentions(list(bodies.values()), names)
    labelled = {
        f"#{e['id']}": e for body in bodies.values() for e in body.select("[id]")
    }
    for key, body in bodies.items():
        if opening := body.select_one("section"):
            labelled[f"#{key}"] = opening

    result, marked = [], set()
    for entry in entries:
        term = entry.names[0]
        homes = [labelled[home] for home in entry.homes if home in labelled]
        # Of two spellings, the first.
        for name in {_key(name): name for name in reversed(entry.names)}.values():
            found = mentions[_bare_key(name)]
            explained = [m for home in homes if (m := _explanation(home, found))]
            taught = {m.chapter for m in explained}
            elsewhere = [m for m in found if m.chapter not in taught]
            used = [] if SENSE.search(name) else _chief(elsewhere)
            chosen = sorted({*explained, *used}, key=lambda mention: mention.number)
            marked.update(chosen)
            places = [(m.anchor, m in explained) for m in chosen]
            # A name that would be the term's neighbour need not point to it.
            see = term if _key(name)[:4] != _key(term)[:4] else ""
            result.append(Line(name, places, see))
    _add_anchors(marked)
    listed = {line.name for line in result if line.places}
    return sorted(
        (
            line._replace(see=line.see if line.see in listed else "")
            for line in result
            if line.places or line.see in listed
        ),
        key=lambda line: glossary.WORD.findall(line.name.lower()),  # word by word
    )


def _bare_key(name: str) -> str:
    return _key(SENSE.sub("", name))


def _mentions(chapters: list[Tag], names: dict[str, str]) -> dict[str, list[Mention]]:
    """Each name's mentions in the numbered chapters, in order."""
    mentions: dict[str, list[Mention]] = {name: [] for name in names}
    numbers = count()
    for chapter, body in enumerate(chapters):
        if body.select("h1")[0].text[:1].isdigit():
            for section, text in _prose(body):
                for name, start, end in _names_in(text, names):
                    mention = Mention(next(numbers), chapter, section, text, start, end)
                    mentions[name].append(mention)
    return mentions


def _section(element: Tag) -> Tag:
    """The numbered section, or the chapter's opening, that this is or is in."""
    around = [element, *element.parents]
    return next((e for e in around if e.find(["h1", "h2"], recursive=False)), element)


def _prose(body: Tag) -> Iterator[tuple[Tag, NavigableString]]:
    """Each run of words, with its section."""
    for block in body.select(PROSE):
        section = _section(block)
        for text in block.descendants:
            # Formulas and code are in spans.
            in_words = text.parent and text.parent.name != "span"
            if type(text) is NavigableString and in_words:
                yield section, text


def _names_in(text: str, names: dict[str, str]) -> Iterator[tuple[str, int, int]]:
    """The longest name wins, so that a spectral window is not also a window."""
    found = list(glossary.WORD.finditer(text))
    words = [_key(word[0]) for word in found]
    first = 0
    while first < len(words):
        for last in reversed(range(first, min(first + LONGEST_NAME, len(words)))):
            name = "".join(words[first : last + 1])
            start, end = found[first].start(), found[last].end()
            if name in names and _is_spelt(names[name], text[start:end]):
                yield name, start, end
                break
        first = last + 1


def _is_spelt(name: str, words: str) -> bool:
    """A name holds no pause, and initials keep their capitals: mas is not MA."""
    return not PAUSE.search(words) and (not name.isupper() or words.startswith(name))


def _explanation(home: Tag, mentions: list[Mention]) -> Mention | None:
    """The name in the home's box, or else its section, or else bold in its chapter."""
    section = _section(home)
    chapter = section if section.find("h1", recursive=False) else section.parent

    def aptness(mention: Mention) -> tuple[bool, bool, bool]:
        around = {id(part) for part in mention.text.parents}
        bold = id(chapter) in around and bool(mention.text.find_parent("strong"))
        here = mention.section is section
        return here, here and id(home) in around, bold

    return max((m for m in mentions if any(aptness(m))), key=aptness, default=None)


def _chief(mentions: list[Mention]) -> list[Mention]:
    """The first mention in each section that uses the term most, one to a chapter."""
    by_section = defaultdict(list)
    for mention in mentions:
        by_section[id(mention.section)].append(mention)
    best: dict[int, Mention] = {}
    for first, *_ in sorted(by_section.values(), key=len, reverse=True):
        best.setdefault(first.chapter, first)
    return list(best.values())[:MOST_USES]


def _add_anchors(mentions: set[Mention]) -> None:
    """Keep each name on one line, and so on one page, with its anchor at its end.

    Chromium places an anchor by the top of its letters, which for a page's first line
    may be on the page before. So the anchor is an empty span, which book.css lowers.
    """
    by_text, tags = defaultdict(list), pages.parse("")
    for mention in sorted(mentions, key=lambda mention: mention.start):
        by_text[id(mention.text)].append(mention)
    for within in by_text.values():
        text, done = within[0].text, 0
        for mention in within:
            words = str(text)[mention.start : mention.end]
            name = tags.new_tag("span", attrs={"class": "mention"})
            name.extend([words, tags.new_tag("span", id=mention.anchor)])
            text.insert_before(str(text)[done : mention.start], name)
            done = mention.end
        text.replace_with(str(text)[done:])

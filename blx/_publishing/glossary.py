"""Read the built glossary, from which both the search and the index are made."""

import re
import unicodedata
from typing import NamedTuple

from bs4 import Tag

PAGE = "book/glossary"
WORD = re.compile(r"[^\W_]+(?:['’]s\b)?")


class Entry(NamedTuple):
    names: list[str]  # the book's term, then its other names and spellings
    homes: list[str]  # the address of each place that explains it


def entries(page: Tag) -> list[Entry]:
    """A definition's links, other than citations, lead to the term's homes."""
    found, terms = [], []
    for part in page.select("dl.glossary > :is(dt, dd)"):
        if part.name == "dt":
            terms.append(part)
            continue
        links = [str(link["href"]) for link in part.select("a.internal[href]")]
        homes = [link for link in links if not re.search(r"\d{4}[a-z]?$|#term-", link)]
        names = [term.text.removesuffix("#") for term in terms]
        found.append(Entry(names, list(dict.fromkeys(homes))))
        terms = []
    return found


def key(name: str) -> str:
    """The same for any case, accents, hyphens, plurals and -ize."""
    plain = unicodedata.normalize("NFD", name).lower()
    words = WORD.findall(re.sub("[\u0300-\u036f]", "", plain).replace("iz", "is"))
    return "".join(re.sub(r"['’]?s$", "", word) for word in words)

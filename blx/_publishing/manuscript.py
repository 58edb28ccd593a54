"""Join the built pages into one document, edited for paper."""

import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit

import matplotlib
from bs4 import Tag

from .. import __version__
from ..datasets import _files
from . import index, pages

# What a web page folds away, but for solutions: drawing code and checks.
FOLDED = ".tag_hide-input > details, .tag_hide-cell:not(.tag_solution)"
SOLUTION = ".tag_solution, details:has(> summary:-soup-contains-own('Solution'))"
HINT = ".cell:has(.blx-mark)"
# A figure needs its narrow layout only to show several settings side by side.
UNPRINTED = "figure:not(:has(input[data-still*=' '])) svg.blx-narrow, form.blx-answer"
# These are about the software, and are of use only at a computer.
WEB_PAGES = ("manual", "files", "api", "contributing", "writing")


@dataclass
class Chapter:
    key: str  # its anchor, and the prefix of every anchor within it
    part: str  # the title of the part that it opens, if it opens one
    body: Tag

    def headings(self, level: int) -> list[tuple[str, str, str]]:
        """The anchor, number and title of each heading, for the contents."""
        return [
            (
                str(heading["id"]),
                "".join(number.text for number in heading.select(".number")),
                heading.select(".words")[0].decode_contents(),
            )
            for heading in self.body.select(f"h{level}")
        ]


def assemble(site: Path) -> str:
    """The whole book as one page of HTML, in the order of the site's menu."""
    front = pages.front(site)
    theme = pages.parse(front.read_text("utf-8"))
    parts = _menu(theme, front, {site / f"book/{name}.html" for name in WEB_PAGES})
    keys = {path.as_uri(): f"page{n}" for n, path in enumerate(parts)}

    chapters, answers = [], []
    for path, part in parts.items():
        body = pages.article(path, unwanted=f"{FOLDED}, {UNPRINTED}")
        _point_to_the_screen(body)
        _relink(body, path.as_uri(), keys)
        answers += _take_answers(body)
        chapters.append(Chapter(keys[path.as_uri()], part, body))
    instructor = "".join(notice.text for notice in theme.select(".blx-instructor"))
    if answers:
        back = pages.render("answers.html", answers=answers, instructor=instructor)
        chapters.append(Chapter("answers", "", pages.parse(back)))
    if lines := index.lines({chapter.key: chapter.body for chapter in chapters}):
        back = pages.render("index.html", lines=lines)
        chapters.append(Chapter("index", "", pages.parse(back)))
    for chapter in chapters:
        _mark_headings(chapter)
    title = theme.select(".logo__title")[0].text
    chapters[0].body.select("h1 .words")[0].string = "Preface"  # the web's is the title
    return pages.render(
        "book.html",
        title=title,
        author="".join(line.text for line in theme.select(".component-author")),
        version=__version__,
        records=all(map(_files.find, _files.RECORDS)),
        instructor=instructor,
        chapters=chapters,
        static=(site / "_static").as_uri(),
        assets=pages.ASSETS.as_uri(),
        # Matplotlib's fonts are on every machine that builds the book.
        fonts=Path(matplotlib.get_data_path(), "fonts", "ttf").as_uri(),
    )


def _menu(theme: Tag, front: Path, left_out: set[Path]) -> dict[Path, str]:
    """The pages in order, each with the title of the part that it opens, if any."""
    parts, title, count = {front: ""}, "", 0
    for entry in theme.select("nav.bd-links :is(.caption, li > a.internal)"):
        if entry.name == "p":
            title, count = entry.text, count + 1
        elif address := unquote(str(entry["href"])).strip("#"):
            if title and entry.text[0].isdigit():  # a part of numbered chapters
                title = f"Part {count}. {title}"
            if (path := (front.parent / address).resolve()) not in left_out:
                parts[path], title = title, ""
    return parts


def _point_to_the_screen(body: Tag) -> None:
    """Paper can neither move nor sound."""
    for opening in body.select("p > strong:first-child"):
        if not opening.previous_sibling and opening.text.startswith("Try this"):
            opening.string = opening.text.replace("this", "this on screen", 1)
    for players in body.select(".blx-sounds"):
        names = [f"“{player['aria-label']}”" for player in players.select("audio")]
        players.name, players["class"] = "p", "sounds"
        players.string = f"The web edition plays the sound of {', '.join(names)}."


def _relink(body: Tag, address: str, keys: dict[str, str]) -> None:
    """Make anchors unique in the book, and point the links at them."""
    for element in body.select("[id]"):
        element["id"] = f"{keys[address]}-{element['id']}"
    for link in body.select("a[href]"):
        target, _, anchor = urljoin(address, str(link["href"])).partition("#")
        if target in keys:
            link["href"] = f"#{keys[target]}-{anchor}".rstrip("-")
        elif urlsplit(target).scheme == "file":
            link.unwrap()  # whoever is given the PDF does not have that file


def _take_answers(body: Tag) -> list[tuple[str, list[Tag]]]:
    """Take out each solution and hint, and leave the number of its page instead."""
    taken: dict[str, list[Tag]] = {}
    task = ""
    for element in body.select(f"strong, {SOLUTION}, {HINT}"):
        if element.name == "strong":
            found = re.match(r"(Exercise|Problem) \d+\.\d+", element.text)
            task = found[0] if found else task
        elif task:
            if task not in taken:
                pointer = pages.render("pointer.html", task=task)
                element.insert_before(pages.parse(pointer))
            element.extract()
            hints = element.select(".blx-mark details")  # without the cell for a reply
            taken.setdefault(task, []).extend(hints or [element])
    return list(taken.items())


def _mark_headings(chapter: Chapter) -> None:
    """Give each heading an anchor, and set its number apart from its words."""
    for n, heading in enumerate(chapter.body.select("h1, h2")):
        text = heading.decode_contents()
        found = re.match(r"(\d+\.\d*)\.? ", text)
        number = f'<span class="number">{found[1].rstrip(".")}</span> ' if found else ""
        words = text[found.end() :] if found else text
        heading.clear()
        heading.append(pages.parse(f'{number}<span class="words">{words}</span>'))
        heading["id"] = f"{chapter.key}.{n}"

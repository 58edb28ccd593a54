"""The printed book, read back from the PDF itself."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from unicodedata import normalize

import numpy as np
import pytest
from pypdf import PdfReader

from blx._publishing import book as command
from blx._publishing import browser, extension, glossary, manuscript, pages, pdf

TEXT_WIDTH = 156 / 25.4 * 72  # points
TEX = re.compile(r"\\[(\[]|\\(?:frac|tag|begin|hat|Omega|omega|pi)")


def squeezed(text):
    """Without spaces or ligatures, which a PDF does not give back faithfully."""
    return "".join(normalize("NFKC", text).split())


@pytest.fixture(scope="module")
def program():
    if not shutil.which("pdftotext"):
        pytest.skip("reading the PDF back needs Poppler's pdftotext")
    try:
        return apart(browser.find)
    except ValueError:
        pytest.skip("the PDF needs Chromium, Chrome or Edge")


def apart(function, *arguments):
    """Playwright allows a thread one session."""
    with ThreadPoolExecutor() as pool:
        return pool.submit(function, *arguments).result()


def printed(site, target, program):
    """The PDF, with each page's text as its ``words``, and squeezed as ``texts``."""
    apart(pdf.write, site, target, program)
    book = PdfReader(target)
    command = ["pdftotext", "-raw", "-enc", "UTF-8", target, "-"]  # pypdf is far slower
    book.words = subprocess.check_output(command, encoding="utf-8").split("\f")[:-1]
    book.texts = list(map(squeezed, book.words))
    return book


def links(page):
    return [link.get_object() for link in page.get("/Annots", [])]


def contents_width(book):
    """If anything juts off a page, Chromium shrinks every page, and so this too."""
    left, _, right, _ = links(book.pages[1])[0]["/Rect"]
    return right - left


def bookmarks(book, outline):
    for entry in outline:
        if isinstance(entry, list):
            yield from bookmarks(book, entry)
        else:
            yield entry.title, book.get_destination_page_number(entry) + 1


@pytest.mark.slow
def test_the_whole_book(site, tmp_path, program):
    """One test, as each worker that took a part of it would print the book again."""
    book = printed(site, tmp_path / "book.pdf", program)
    whole = "".join(book.texts)
    articles = [
        pages.article(path)
        for path in sorted(site.glob("[bn]*/*.html"))
        if path.stem not in manuscript.WEB_PAGES
    ]

    def in_the_pages(selector):
        found = [part for article in articles for part in article.select(selector)]
        assert found, selector
        return found

    marked = list(bookmarks(book, book.outline))
    contents = "".join(book.texts[1 : marked[0][1] - 1])
    for title, number in marked:
        assert squeezed(f"{title}{number}") in contents
        assert squeezed(title) in book.texts[number - 1]
    sections = [h2.text for h2 in in_the_pages("h2") if h2.text[0].isdigit()]
    assert set(map(squeezed, sections)) <= {squeezed(title) for title, _ in marked}
    assert sum(not re.match(r"\d+\.\d", t) for t, _ in marked) == len(articles) + 2
    assert "Manual" not in dict(marked)
    for number, text in enumerate(book.texts[1:], start=2):
        assert re.match(rf"(\d*\D*)?{number}", text)  # after any running head

    assert contents_width(book) == pytest.approx(TEXT_WIDTH, abs=1.5)
    for code in in_the_pages(".cell:not([class*=tag_hide]) pre, .tag_solution pre"):
        if not code.find_parent(class_="tag_problem"):
            for line in code.text.splitlines():
                assert squeezed(line) in whole
    quoted = "".join(code.text for code in in_the_pages("code, pre"))
    assert len(TEX.findall(whole)) <= len(TEX.findall(quoted))

    for figure in in_the_pages("figure:has(input)"):
        stored = json.loads(figure.script.string)
        inputs, sizes = figure("input"), [len(texts) for texts in stored["texts"]]
        caption = squeezed(figure.figcaption.text)
        text = next(text for text in book.texts if caption in text)
        positions = [map(int, control["data-still"].split()) for control in inputs]
        for still in zip(*positions, strict=True):
            # The sentence under a picture is redrawn with it, so it vouches for it.
            readout = stored["readouts"][np.ravel_multi_index(still, sizes)]
            assert squeezed(readout) in text
            for control, texts, at in zip(inputs, stored["texts"], still, strict=True):
                assert squeezed(f"{control['aria-label']}: {texts[at]}") in text
    for words in ("Draw in the tinted", "Your answer Check", "Try this."):
        assert squeezed(words) not in whole
    assert whole.count("Thewebeditionplays") == len(in_the_pages(".blx-sounds"))

    entries = [entry for page in articles for entry in glossary.entries(page)]
    check_the_index(book, marked[-1][1], entries)
    assert "Instructor’scopy" not in whole

    tasks = in_the_pages(":is(.blx-exercise, .blx-problem) > strong:first-of-type")
    answered = re.findall(r"(Exercise|Problem)(\d+\.\d+),frompage(\d+)", whole)
    assert len(answered) == len(tasks)
    for kind, task, number in answered:
        at = next(n for n, t in enumerate(book.texts, 1) if f"{kind}{task},from" in t)
        assert f"onpage{at}" in book.texts[int(number) - 1]

    places = book.named_destinations
    for link in (link for page in book.pages for link in links(page)):
        assert link.get("/Dest") in places or link["/A"]["/URI"].startswith("http")


def check_the_index(book, first_page, entries):
    """Every term is listed, and every page that a line names holds that line's name."""
    names = {squeezed(name): name for entry in entries for name in entry.names}
    name = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    index = "".join(book.texts[first_page - 1 :]).partition("useitmost.")[2]
    lines = re.findall(rf"({name})((?:,\d+)*)(?:;see(?:also)?(?:{name}))?", index)
    listed = {names[name]: list(map(int, row.split(",")[1:])) for name, row in lines}
    references = {a["/Dest"] for p in book.pages[first_page - 1 :] for a in links(p)}
    assert sum(map(len, listed.values())) == len(references) > len(entries)
    assert [e.names[0] for e in entries if not listed.get(e.names[0])] == []

    def plain(text):
        return normalize("NFKD", text).casefold().replace("iz", "is")

    astray = []
    for name, numbers in listed.items():
        assert numbers == sorted(set(numbers)), name
        words = re.findall(r"[a-z\d]+", plain(re.sub(r"['’]?s\b| \(.*", "", name)))
        spelt = r"(?:['’]?s)?\W*".join("-?".join(word) for word in words)
        pattern = re.compile(rf"\b{spelt}s?\b")
        astray += [
            (name, n) for n in numbers if not pattern.search(plain(book.words[n - 1]))
        ]
    assert astray == []
    # An everyday word is listed only where its sense is explained.
    for entry in entries:
        if re.match(r"(Skip|Leak|Sharpness)\b", entry.names[0]):
            assert len(listed[entry.names[0]]) <= len(entry.homes), entry.names


def block(millimetres, words=""):
    return f'<div style="height: {millimetres}mm; break-inside: avoid">{words}</div>'


LISTING = "\n\n".join(f"line{n}." for n in range(20))
SAMPLES = {
    "index": "<h1>Front</h1>",
    "wide": f"<h1>Wide</h1><table><tr>{'<td>1234567.89</td>' * 16}</tr></table>"
    f'<div class="highlight"><pre>{"x" * 300}</pre></div>'
    rf'<div class="math">\[{"a+" * 60}b\]</div><p>{"y" * 300}</p>',
    "figure": f'<h1>Figure</h1>{block(100)}<figure class="blx">{block(150, "Tall")}'
    "</figure><p>After the figure</p>",
    "listing": f'<h1>Listing</h1>{block(100)}<div class="cell">'
    f'<div class="cell_input"><div class="highlight"><pre>{LISTING}</pre></div></div>'
    "</div><p>After the code</p>",
    "table": f'<h1>Table</h1>{block(180)}<p class="blx-caption">The caption</p>'
    f"<table><tr><td>{block(70, 'The cell')}</td></tr></table>",
    "short": f"<h1>Short</h1><p>{'A line.<br>' * 41}The end</p>",
    "one": '<h1>1. One</h1><section><span id="sec-it"></span><h2>1.1 It</h2>'
    f"<p>Regularisation is coming.</p>{block(240)}"
    "<p>This is <strong>regularisation</strong>, explained, with a skip.</p></section>",
    "two": f"<h1>2. Two</h1><p>A spectral window. Skip it.</p>{block(240)}"
    '<p>Two regularizations, used. See the <a href="manual.html">handbook</a>.</p>',
    "three": "<h1>3. Three</h1><p>It is spectral. Window after window.</p>"
    f"{block(240)}<p>Some damping.</p>",
    "manual": "<h1>Manual</h1>",
    "glossary": '<h1>Glossary</h1><dl class="glossary">'
    '<dt id="a">Window (of time)</dt><dd>Not explained.</dd>'
    '<dt id="b">Spectral window</dt><dd>No link.</dd>'
    '<dt id="c">Regularisation</dt><dt>Regularization</dt><dt>Damping</dt>'
    "<dt>Ridge</dt>"
    '<dd><a class="internal" href="one.html#sec-it">There</a></dd>'
    '<dt id="d">Skip (of steps)</dt>'
    '<dd><a class="internal" href="one.html#sec-it">There</a></dd></dl>',
}


@pytest.fixture(scope="module")
def samples(site, tmp_path_factory):
    """An instructor's site that has these pages."""
    copy = tmp_path_factory.mktemp("samples") / "Stats #2 [é] 100%" / "html"
    (copy / "book").mkdir(parents=True)
    (copy / "_static").symlink_to(site / "_static")
    menu = "".join(
        f'<li><a class="internal" href="{name}.html">{name}</a></li>'
        for name in SAMPLES
    )
    for name, body in SAMPLES.items():
        (copy / f"book/{name}.html").write_text(
            f'<b class="blx-instructor">{extension.INSTRUCTOR}</b>'
            f'<p class="logo__title">Title</p><nav class="bd-links">{menu}</nav>'
            f'<article class="bd-article"><section>{body}</section></article>',
            "utf-8",
        )
    return copy


@pytest.fixture(scope="module")
def book(samples, program):
    return printed(samples, samples.parent / "book.pdf", program)


def page_of(book, words):
    return next(n for n, text in enumerate(book.texts, 1) if squeezed(words) in text)


@pytest.mark.slow
def test_whatever_is_too_wide_is_made_to_fit(book):
    assert contents_width(book) == pytest.approx(TEXT_WIDTH, abs=1.5)
    assert page_of(book, "1234567.89" * 16 + "x" * 300)


@pytest.mark.slow
def test_text_moves_up_past_what_does_not_fit(book):
    assert page_of(book, "Tall") == page_of(book, "After the figure") + 1
    assert page_of(book, "line0.") == page_of(book, "line19.")
    pointer = f"Listing on page {page_of(book, 'line0.')}"
    assert page_of(book, pointer) == page_of(book, "After the code")
    assert page_of(book, "The caption") == page_of(book, "The cell")
    assert page_of(book, "A line.") == page_of(book, "The end")


@pytest.mark.slow
def test_the_index_leads_to_the_very_page(book):
    home, use = (
        page_of(book, "explained, with"),
        page_of(book, "used. See the handbook"),
    )
    assert book.texts[-1].endswith(
        squeezed(
            f"D Damping, {page_of(book, 'Some damping.')}; see also Regularisation "
            f"R Regularisation, {home}, {use} Ridge; see Regularisation "
            f"S Skip (of steps), {home} "
            f"Spectral window, {page_of(book, 'A spectral window.')}"
        )
    )
    bold = []
    book.pages[-1].extract_text(
        visitor_text=lambda text, _, __, font, ___: (
            font and "Bold" in font["/BaseFont"] and bold.append(text)
        )
    )
    assert re.findall(r"\d+", " ".join(bold)) == [str(home)] * 2
    assert "Manual" not in "".join(book.texts) and not links(book.pages[use - 1])


@pytest.mark.slow
def test_every_page_of_an_instructors_copy_says_that_it_holds_the_answers(book):
    assert all("holdstheworkedanswers" in text for text in book.texts)


# As much of the DevTools protocol as it takes to start, give a version and stop.
FAKE_BROWSER = """
import json, os
pending = b""
while chunk := os.read(3, 65536):
    *messages, pending = (pending + chunk).split(b"\\0")
    for asked in map(json.loads, messages):
        about = {"product": "Chrome/%s", "userAgent": "Headless"}
        os.write(4, json.dumps({"id": asked["id"], "result": about}).encode() + b"\\0")
        if asked["method"] == "Browser.close":
            raise SystemExit
"""
STUB = "import sys; sys.exit('\\nThis requires the chromium snap to be installed.')"
NEW, OLD = FAKE_BROWSER % "140.0.1.2", FAKE_BROWSER % "120.0.1.2"


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Put a program on a machine that has no others."""
    monkeypatch.delenv("BLX_BROWSER", raising=False)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{tmp_path / 'later'}")
    monkeypatch.setattr(browser, "FOLDERS", ("${PROGRAMFILES(X86)}",))
    monkeypatch.setenv("PROGRAMFILES(X86)", str(tmp_path))

    def write(name, code):
        file = tmp_path / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"#!/bin/sh\nexec {shlex.join([sys.executable, '-c', code])}")
        file.chmod(0o755)
        return str(file)

    return write


def test_no_browser_is_a_clear_error(install):
    with pytest.raises(ValueError, match=r"needs Chromium, Chrome or Edge.*None was"):
        browser.find()


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["msedge", "later/chromium", "Microsoft/Edge/Application/msedge.exe"]
)
def test_the_search_goes_on_past_a_stub_and_an_old_browser(install, name):
    install("chromium", STUB)
    install("chromium-browser", OLD)
    good = install(name, NEW)
    assert browser.find() == good


@pytest.mark.slow
def test_what_was_tried_is_said_before_any_build(install, tmp_path, monkeypatch):
    monkeypatch.setattr(browser, "PATIENCE", 2)
    stub, old = install("chromium", STUB), install("chrome", OLD)
    silent = install("msedge", "import os; os.read(3, 65536); os.read(3, 65536)")
    with pytest.raises(ValueError) as refusal:
        command.write_and_build(tmp_path / "folder", pdf=True)
    _, first, second, third = str(refusal.value).splitlines()
    assert f"{stub} did not start: This requires the chromium snap" in first
    assert f"{old} is version 120.0.1.2" in second
    assert f"{silent} did not start" in third
    assert not (tmp_path / "folder").exists()


def test_a_chosen_browser_must_exist_and_work(install, monkeypatch, tmp_path):
    install("chromium", NEW)
    monkeypatch.setenv("BLX_BROWSER", str(tmp_path / "mine"))
    with pytest.raises(ValueError, match=r"BLX_BROWSER is .* not a program"):
        browser.find()
    install("mine", OLD)
    with pytest.raises(ValueError, match="mine is version 120"):
        browser.find()


@pytest.mark.slow
def test_a_program_that_is_no_browser_leaves_the_old_pdf(samples, tmp_path):
    (tmp_path / "book.pdf").write_text("the last edition")
    with pytest.raises(ValueError, match="could not print the book"):
        printed(samples, tmp_path / "book.pdf", sys.executable)
    assert (tmp_path / "book.pdf").read_text() == "the last edition"

"""The lectures: their sources, and the decks in Chromium with no network."""

import re
import shutil
from functools import cache
from unittest import mock

import numpy as np
import pytest
from PIL import Image

import blx
from blx._display.canvas import WIDE
from blx._display.sketching import SCRIPTS
from blx._display.style import RC
from blx._publishing import handout, pages, slides

from .support import NOTEBOOKS, ROOT, unpack
from .test_sketch import fingers, heights, markup, stroke

DECKS = ROOT / "book" / "slides"
WELCOME = ROOT / "book" / "index.md"
LECTURES = sorted(DECKS.glob("*.md"))

# Whatever on the present slide crosses its edge, its title or its neighbour's column.
MISPLACED = """() => {
    const slide = document.querySelector(".present .slide");
    const box = part => part.getBoundingClientRect();
    const frame = box(slide);
    const meets = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
    const blocks = [...slide.querySelectorAll(":scope > :not(figure), figure > *")];
    return [
        ...[...slide.querySelectorAll("*:not(svg *)")].filter(part => {
            const {left, right, top, bottom, width} = box(part);
            const spills = part.matches("pre, .math, .blx-table, label")
                && part.scrollWidth > part.clientWidth + 1 && part.clientWidth;
            return spills || width && (left < frame.left || right > frame.right + 1
                || top < frame.top || bottom > frame.bottom + 1);
        }),
        ...blocks.filter(a => blocks.some(b => a !== b && meets(box(a), box(b)))),
    ].map(part => part.outerHTML.slice(0, 80));
}"""

# The controls on other slides that can take the focus, and so the keys.
REACHABLE = """() => [...document.querySelectorAll(
    "section:not(.present) :is(a, input, button, [tabindex])"
)].filter(part => (part.focus(), document.activeElement === part)).length"""

LEAST_TEXT = 15  # pixels, on a slide that is 720 high
# The size and words of each text on the present slide. A saved picture was drawn as the
# others are, so its width tells the size of its legend.
LEGEND_SHARE = RC["legend.fontsize"] / (72 * WIDE)
TEXT_SIZES = f"""() => {{
    const slide = document.querySelector(".present .slide");
    const zoom = slide.getBoundingClientRect().height / 720;
    const hasWords = part => [...part.childNodes].some(
        node => node.nodeType === Node.TEXT_NODE && node.data.trim());
    const texts = [...slide.querySelectorAll("*:not(mjx-container *)")]
        .filter(part => hasWords(part) && part.checkVisibility())
        .map(part => {{
            const {{a, b}} = part.getScreenCTM?.() ?? {{a: zoom, b: 0}};
            const size = parseFloat(getComputedStyle(part).fontSize);
            return [size * Math.hypot(a, b) / zoom, part.textContent];
        }});
    const saved = [...slide.querySelectorAll("img")].map(img => {{
        const fitted = img.clientHeight * img.naturalWidth / img.naturalHeight;
        return [Math.min(img.clientWidth, fitted) * {LEGEND_SHARE}, img.alt];
    }});
    return [...texts, ...saved];
}}"""


@pytest.mark.parametrize("source", LECTURES, ids=lambda path: path.stem)
def test_a_lecture_fills_fifty_minutes_with_things_that_the_book_has(source):
    text = source.read_text("utf-8")
    minutes = re.findall(r"^Notes: (\d+) min\. \w", text, re.MULTILINE)
    assert len(minutes) == len(slides.BETWEEN_SLIDES.split(text))
    assert sum(map(int, minutes)) == 50
    chapters = "".join(path.read_text("utf-8") for path in NOTEBOOKS)
    labels = re.findall(r'(?:id=\\"|label=\\"[^#"]*#)([\w-]+)', chapters)
    labels += re.findall(r'label="#([\w-]+)', WELCOME.read_text("utf-8"))
    assert set(re.findall(r"\{\{ (\S+) \}\}", text)) - set(labels) == set()


def write_site(site, article):
    """A book of one page, with the scripts and the style sheet that a deck needs."""
    for name in (pages.FRONT_PAGE, *(f"_static/{name}" for name in slides.FROM_SITE)):
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).touch()
    for file in (*SCRIPTS.glob("s*.js"), ROOT / "book/_static/blx.css"):
        shutil.copy(file, site / "_static")
    page = f'<article class="bd-article">{article}</article>'
    (site / pages.FRONT_PAGE).write_text(page, "utf-8")
    return site


@pytest.fixture
def tiny_site(tmp_path):
    article = '<figure id="fig-kept">Kept</figure><p id="eq-one">One</p>'
    return write_site(tmp_path / "html", article)


@pytest.fixture
def lecture(tiny_site, tmp_path):
    """The remarks on a lecturer's own deck, and what its first slide shows."""
    shutil.copy(ROOT / "book/figures/welcome.png", tmp_path / "my café.png")
    (tmp_path / "plot.pdf").touch()

    def write(text):
        (tmp_path / "mine.md").write_text(text, "utf-8")
        remarks = slides.write(tiny_site, tmp_path, tmp_path / "out")
        deck = pages.parse((tmp_path / "out/mine.html").read_text("utf-8"))
        return remarks, deck.select_one(".slide")

    return write


def test_a_figure_that_the_book_lacks_is_only_a_remark(lecture):
    (remark,), slide = lecture("{{ fig-kept }}\n\n{{ fig-gone }}\n")
    assert "mine.md shows fig-gone" in remark
    assert slide.figure.text == "Kept" and "has no fig-gone" in slide.text


@pytest.mark.parametrize(
    "above",
    [
        *("Words\n", "## Title\n", "- Item\n", "- Item\n  ", "- ", "> Quote\n"),
        *("| a |\n|--|\n| b |\n", "$$x$$\n", "{{eq-one}}\n", "{{ #eq-one }} \n"),
    ],
)
def test_a_label_needs_no_blank_line(lecture, above):
    remarks, slide = lecture(f"{above}{{{{ fig-kept }}}}\nMore words\n")
    assert remarks == [] and "{" not in slide.text and "More words" in slide.text
    assert slide.select(":scope > figure")


def test_code_and_formulas_keep_their_braces_and_brackets(lecture):
    text = "```\n{{ fig-kept }}\n```\n\n`{{ a }}` $[a]({{b}})$\n$$c$$\n"
    remarks, slide = lecture(text)
    assert remarks == [] and not slide.figure and r"\[c\]" in slide.text


@pytest.mark.parametrize(
    "picture",
    [
        "![A](<my café.png>)",
        "Words\n![A](my%20caf%C3%A9.png 'Title')",
        "Words ![A][a] words\n\n---\n\n[a]: <./my café.png>",
        '<img src=".\\my café.png" width="300">',
    ],
)
def test_a_picture_goes_with_the_deck(lecture, tmp_path, picture):
    remarks, slide = lecture(picture)
    copy = (tmp_path / "out" / slide.img["src"]).resolve()
    assert remarks == [] and tmp_path / "out" in copy.parents
    assert copy.read_bytes() == (tmp_path / "my café.png").read_bytes()
    lecture("No picture now")
    assert not copy.exists()


def test_links_lead_to_the_web_and_to_slides_but_not_into_the_book(lecture):
    remarks, slide = lecture(
        "[A](https://example.org/a?b=1&c=2) <mailto:b@example.org> https://example.org/c"
        " [D](#/2) [Rowe](../references.md#rowe2019) slides.py"
    )
    assert remarks == [] and "Rowe" in slide.text
    assert [(link["href"], link.get("target")) for link in slide("a")] == [
        ("https://example.org/a?b=1&c=2", "_blank"),
        ("mailto:b@example.org", "_blank"),
        ("https://example.org/c", "_blank"),
        ("#/2", None),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("See {{ fig-kept }} here", "on a line of its own"),
        ("Words\n     {{ fig-kept }}", "do not indent it"),
        ("{{ Figure 2.1 }}", "shows Figure 2.1, which no chapter has"),
        ("{{ fig-kept }}\n{{ fig-kept }}", "each figure a slide of its own"),
        ("![A](gone.png)", "There is no file"),
        ("Notes: <video src='gone.mp4'></video>", "There is no file"),
        ("![A](my café.png)", "spaces between < and >"),
        ("![A](file:///a.png)", "without file://"),
        ("![A](plot.pdf)", "save it as PNG"),
        ("![A](https://example.org/a.png)", "needs the network"),
        ("[A](www.example.org)", "must begin with https://"),
        ("[A](plot.pdf)", "only the words of its link to plot.pdf"),
    ],
)
def test_what_cannot_be_shown_is_told_its_cause(lecture, text, cause):
    (remark,), _ = lecture(f"# Title\n\n---\n\n{text}\n")
    assert remark.startswith("mine.md") and "(slide 2)" in remark and cause in remark


@pytest.mark.slow
def test_pictures_fit_and_unseen_controls_keep_still(lecture, visit, tmp_path):
    write_site(tmp_path / "html", markup())
    Image.new("RGB", (900, 3000)).save(tmp_path / "tall.png")
    tall, wide = "![A](tall.png)", "![B](<my café.png>)"
    shown = [tall, wide, f"{tall} {wide} {wide}", f"- See {tall}", "{{ fig-pad }}"]
    remarks, _ = lecture("\n---\n".join(f"## Title\nWords\n{s}" for s in shown))
    page = visit((tmp_path / "out/mine.html").as_uri())
    page.wait_for_function("window.Reveal?.isReady?.()")
    for _ in shown[:-1]:
        assert remarks == page.evaluate(MISPLACED) == []
        for picture in page.locator(".present img").all():
            assert picture.evaluate("p => p.naturalWidth && p.clientHeight") > 100
        page.keyboard.press("PageDown")

    slider = page.locator("input")
    for hide in ("PageUp", "b", "Escape"):  # the last slide, a black screen, overview
        page.evaluate("Reveal.togglePause(false), Reveal.slide(4)")
        page.keyboard.press(hide)
        slider.evaluate("slider => slider.focus()")
        page.keyboard.press("Home")
        assert slider.input_value() == "1", hide
    page.locator("section").nth(1).click()  # which leaves the overview
    assert slide_number(page) == 1
    page.keyboard.press("End")
    slider.press("Home")
    assert slider.input_value() == "0"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_lecture_reads_the_same_however_it_was_saved(tiny_site, tmp_path, encoding):
    text = "# Café\n\nIt is 20 °C.\n\nNotes: Say $a<b$.\n\n--- \n\n## Two\n"
    (tmp_path / "mine.md").write_text(text, encoding, newline="\r\n")
    assert slides.write(tiny_site, tmp_path, tmp_path / "out") == []
    deck = pages.parse((tmp_path / "out/mine.html").read_text("utf-8"))
    assert [deck.title.text, deck.p.text, deck.h2.text] == [
        "Café",
        "It is 20 °C.",
        "Two",
    ]
    assert deck.aside.text.strip() == r"Say \(a<b\)."


@pytest.fixture(scope="module")
def decks(site, tmp_path_factory):
    """Far from the book's own pages, which a deck must not need."""
    target = tmp_path_factory.mktemp("slides")
    # Reading the pages is most of the work, so do it once.
    with mock.patch.object(slides, "_labelled", cache(slides._labelled)):
        assert slides.write(site, DECKS, target) == []
        yield target


@pytest.mark.slow
@pytest.mark.usefixtures("decks")
def test_released_lectures_that_were_edited_find_all_that_they_borrow(site, tmp_path):
    lectures = sorted(unpack("4a1d03b", tmp_path).glob("book/slides/*.md"))
    for source in lectures:
        source.write_bytes(source.read_bytes() + b"\n---\n\n## Our own slide\n")
    assert len(handout.write(ROOT, tmp_path)) == len(lectures) == 3
    assert slides.write(site, tmp_path / "book/slides", tmp_path / "out") == []
    for source in lectures:
        deck = (tmp_path / f"out/{source.stem}.html").read_text("utf-8")
        assert "Our own slide" in deck and "<figure" in deck


@pytest.fixture
def present(decks, visit):
    def open_deck(source, **options):
        page = visit((decks / "index.html").as_uri(), **options)
        page.click(f'a[href="{source.stem}.html"]')
        page.wait_for_function("window.Reveal?.isReady?.()")
        page.evaluate("MathJax.startup.promise")
        return page

    return open_deck


@pytest.mark.slow
@pytest.mark.parametrize("source", LECTURES, ids=lambda path: path.stem)
def test_every_slide_fits_and_is_legible_and_its_sliders_work(present, source):
    page = present(source)
    assert page.locator(".math:not(:has(svg)), [data-mjx-error]").count() == 0
    assert page.locator(".math [fill=red]").count() == 0  # an unknown command
    moved = drawn = 0
    for index in range(page.evaluate("Reveal.getTotalSlides()")):
        slide = page.locator(".present .slide")
        assert page.evaluate(MISPLACED) == []
        assert page.evaluate(REACHABLE) == 0
        size, words = min(page.evaluate(TEXT_SIZES))
        assert size >= LEAST_TEXT, f"slide {index + 1}: {words}"
        assert not re.search(r"\\[(\[]|\{\{|\]\(", slide.inner_text())
        for slider in slide.locator("input").all():
            pictures = set()
            for key in ("Home", "ArrowRight", "End", "ArrowLeft"):
                slider.press(key)
                pictures.add(slide.locator("svg.blx-wide").inner_html())
                assert page.evaluate(MISPLACED) == []
            assert len(pictures) > 1
            slide.get_by_text("Reset", exact=True).click()
            slider.focus()
            moved += 1
        for figure in slide.locator("figure:has(.blx-pad)").all():
            draw_and_carry_on_by_keys(page, figure)
            drawn += 1
        assert slide_number(page) == index
        page.keyboard.press("PageDown")  # as a remote does, whatever has the focus
    assert moved >= 5
    assert drawn == page.locator(".blx-how").count()


def draw_and_carry_on_by_keys(page, figure):
    start = heights(figure)
    stroke(page, figure, (0.95, 0.8), (0.7, 0.1))
    drawn = heights(figure)
    assert abs(drawn - start).max() > 1
    for key in ("Home", "ArrowRight", "ArrowUp"):
        page.keyboard.press(key)
    assert np.flatnonzero(heights(figure) - drawn).tolist() == [1]


@pytest.mark.slow
def test_the_speaker_sees_the_notes(present):
    page = present(LECTURES[0])
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    notes = opened.value.locator(".speaker-controls-notes .value")
    for _ in range(2):
        start = page.locator(".present aside").text_content().strip()[:40]
        notes.get_by_text(start).wait_for()
        page.keyboard.press("ArrowRight")
    assert page.evaluate("Reveal.getIndices().h") == 2


@pytest.fixture
def turn_to(present):
    """Open a deck at the slide that borrows a figure."""

    def open_slide(label, **options):
        (source,) = (
            s for s in LECTURES if f"{{{{ {label} }}}}" in s.read_text("utf-8")
        )
        page = present(source, **options)
        figure = page.locator(f"#{label}")
        figure.evaluate("f => Reveal.slide(Reveal.getIndices(f.closest('section')).h)")
        return page, figure

    return open_slide


def slide_number(page):
    return page.evaluate("Reveal.getIndices().h")


@pytest.mark.slow
def test_a_finger_draws_what_blx_would_and_swipes_only_elsewhere(turn_to):
    page, figure = turn_to("welcome-sketch", has_touch=True)
    number, limits = slide_number(page), (-2.5, 2.5)
    touch = fingers(page)

    def swipe_left(part):
        box = part.bounding_box()
        for kind, step in zip(["Start", *["Move"] * 4, "End"], range(6), strict=True):
            x = box["x"] + box["width"] * (0.8 - 0.15 * step)
            y = box["y"] + 0.4 * box["height"]
            touch(kind, {} if kind == "End" else {0: (x, y)})

    swipe_left(figure.locator(".blx-pad"))
    z = heights(figure, None, limits)
    assert z[15:45] == pytest.approx(0.5, abs=0.02)
    ahead = blx.extrapolate(z, 20, v=1e-4)
    assert heights(figure, 0, limits)[-20:] == pytest.approx(ahead, abs=0.01)
    swipe_left(figure.locator("input"))
    assert slide_number(page) == number
    swipe_left(page.locator(".present h2"))
    assert slide_number(page) == number + 1


@pytest.mark.slow
def test_a_sound_waits_for_a_press_and_stops_with_its_slide(turn_to):
    page, figure = turn_to("fig-rising-tone")
    number, sound = slide_number(page), figure.locator("audio").first
    assert sound.evaluate("sound => sound.loop = sound.paused")
    sound.press("Space")
    assert not sound.evaluate("sound => sound.paused")
    assert slide_number(page) == number
    page.keyboard.press("PageDown")
    assert slide_number(page) == number + 1 and sound.evaluate("sound => sound.paused")
    page.keyboard.press("PageUp")
    sound.focus()
    page.evaluate("Reveal.next()")  # as the speaker's view does
    page.keyboard.press("Space")
    assert slide_number(page) == number + 2 and sound.evaluate("sound => sound.paused")


@pytest.mark.slow
def test_play_runs_a_slider_to_its_end_or_until_the_slide_is_turned(turn_to):
    page, figure = turn_to("fig-resolution")
    number = slide_number(page)
    figure.get_by_role("button", name="Play").click()
    figure.get_by_text("20 years", exact=True).wait_for()
    figure.get_by_role("button", name="Play").click()
    page.keyboard.press("PageDown")
    assert slide_number(page) == number + 1
    figure.locator("[data-plays]", has_text="Play").wait_for(state="attached")
    assert figure.locator(".blx-value").text_content() != "20 years"


@pytest.mark.slow
def test_a_caption_goes_to_the_speaker_but_its_credit_stays(turn_to):
    page, figure = turn_to("fig-storm")
    shown = figure.locator("figcaption").inner_text()
    assert re.fullmatch(r"Figure [\d.]+ Data: Fisheries and Oceans Canada\.", shown)
    assert "the day before the storm" in page.locator(".present aside").text_content()

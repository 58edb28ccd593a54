"""The built book in Chromium, with the outside world blocked."""

import re
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from typing import ClassVar
from urllib.parse import urlsplit

import pytest

from .support import NOTEBOOKS, ROOT, local_path

pytestmark = pytest.mark.slow

CHAPTERS = [f"notebooks/{path.stem}" for path in NOTEBOOKS]
PAGES = [f"book/{path.stem}" for path in sorted(ROOT.glob("book/*.md"))] + CHAPTERS

# Where every line and dot of a figure is drawn, for the layout on show.
GEOMETRY = """figure => [...figure.querySelectorAll("[data-mark] :is(path, use)")]
    .filter(part => !part.closest("defs") && part.closest("svg").checkVisibility())
    .map(part => part.getBBox())
    .flatMap(box => [box.x, box.y, box.width, box.height])"""


# Any of a figure's words that touch others, or leave the picture.
OVERPRINTED = """svgs => svgs.filter(svg => svg.checkVisibility()).flatMap(svg => {
    const frame = svg.getBoundingClientRect(), name = svg.closest("figure").id;
    const em = 10 * frame.width / svg.viewBox.baseVal.width;
    const labels = [...svg.querySelectorAll("text")].map(text => [
        text.textContent,
        Object.assign(text.getBoundingClientRect(), {level: !text.getCTM().b}),
    ]);
    const gap = (a, b, near, far) =>
        (Math.max(a[near], b[near]) - Math.min(a[far], b[far])) / em;
    // Each line's box has a blank above its letters and below them.
    const touch = (a, b) => gap(a, b, "top", "bottom") < -0.3
        && gap(a, b, "left", "right") < (a.level && b.level ? 0.35 : -0.3);
    const leaves = box => Math.max(frame.left - box.left, box.right - frame.right,
        frame.top - box.top, box.bottom - frame.bottom) > 0.3 * em;
    return labels.flatMap(([words, box], n) => [
        ...labels.slice(0, n).filter(([, other]) => touch(box, other))
            .map(([others]) => `${name}: ${others} touches ${words}`),
        ...leaves(box) ? [`${name}: ${words} is cut`] : [],
    ]);
})"""
# Any formula that is cut with no cue, or whose number is out of sight.
CUT = """formulas => formulas.filter(math => math.checkVisibility()).flatMap(math => {
    const frame = math.getBoundingClientRect(), faults = [];
    const beyond = part => {
        const box = part.getBoundingClientRect();
        return box.left < frame.left - 2 || box.right > frame.right + 2;
    };
    const symbols = [...math.querySelectorAll("mjx-c")];
    const number = symbols.filter(symbol => symbol.closest("mjx-labels"));
    const cued = /Scroll/.test(getComputedStyle(math, "::before").content);
    if (number.some(beyond)) faults.push("its number is out of sight");
    if (!cued && symbols.some(beyond)) faults.push("cut with no cue");
    if (cued) {
        for (const part of math.querySelectorAll("*")) part.scrollLeft = 1e4;
        const ends = symbols.map(symbol => symbol.getBoundingClientRect().right);
        if (Math.max(...ends) > frame.right + 2) faults.push("its end is out of reach");
        if (!symbols.some(beyond) && !math.querySelector(".blx-scrolls").scrollLeft)
            faults.push("cued for nothing");
    }
    return faults.map(fault => `${math.id || math.textContent}: ${fault}`);
})"""
# A cue is due two frames after a change of size.
SETTLED = """async () => {
    await window.MathJax?.startup?.promise;
    document.querySelectorAll("article details").forEach(fold => fold.open = true);
    document.body.offsetWidth;
    await document.fonts.ready;
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
}"""
# A number for the picture and its sentence, which are too long to send at each key.
STATE = """figure => {
    const svg = figure.querySelector("svg.blx-wide");
    const number = text => (window.seen ??= new Map()).get(text)
        ?? seen.set(text, seen.size).get(text);
    const words = [...svg.querySelectorAll("text")].map(text => text.textContent);
    const readout = figure.querySelector(".blx-readout").textContent;
    return {curves: number(svg.innerHTML), axes: number(words.join()), readout};
}"""


@cache
def anchors(path):
    return set(re.findall(r'\bid="([^"]+)"', path.read_text("utf-8")))


@pytest.mark.parametrize("name", PAGES)
def test_page(site, visit, name):
    """One test, as loading a page takes longer than all its checks."""
    file, loaded = site / f"{name}.html", set()
    page = visit("about:blank", viewport={"width": 390, "height": 700})
    page.on("request", lambda request: loaded.add(request.url))
    page.goto(file.as_uri())
    for width in (390, 375, 1280):
        page.set_viewport_size({"width": width, "height": 700})
        page.evaluate(SETTLED)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        faults = page.locator("figure.blx svg").evaluate_all(OVERPRINTED)
        faults += page.locator("article .math").evaluate_all(CUT)
        assert faults == [], width
    assert 1e6 < sum(local_path(address).stat().st_size for address in loaded) <= 5e6

    check_the_typesetting(page)
    check_the_links(page)
    if name in CHAPTERS:
        check_the_pictures_need_no_script(file)
        check_the_sliders(page)
        notebook = ROOT / f"{name}.ipynb"
        assert download(page) == (notebook.name, notebook.read_bytes())
    assert page.url == file.as_uri()


def check_the_typesetting(page):
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    prose = page.evaluate("""() => {
        const copy = document.querySelector("article.bd-article").cloneNode(true);
        for (const part of copy.querySelectorAll("pre, code, script, mjx-container"))
            part.remove();
        return copy.textContent }""")
    assert not re.findall(r"\$.{0,20}|\\[a-zA-Z(\[]+", prose)
    assert page.locator("article img:not([alt]), article img[alt='']").count() == 0
    stranded = """formulas => formulas.filter(formula =>
        /^[.,]/.test(formula.nextSibling?.textContent ?? "")
        || /[.,]$/.test(formula.lastChild.data) && formula.style.whiteSpace != "nowrap"
    ).length"""
    assert page.locator("span.math").evaluate_all(stranded) == 0


def check_the_links(page):
    for link in set(page.evaluate("[...document.links].map(a => a.href)")):
        parts = urlsplit(link)
        if parts.scheme == "file":
            target = local_path(link)
            assert target.is_file(), link
            assert not parts.fragment or parts.fragment in anchors(target), link


def check_the_pictures_need_no_script(file):
    figures = re.findall(
        r'(?s)<figure class="blx".*?</figure>', file.read_text("utf-8")
    )
    assert figures
    for figure in figures:
        assert re.search(r'role="img" aria-label="[^"]+"><svg class="blx-wide"', figure)
        assert re.search(r"<figcaption>(?!</)", figure)
        assert all(" disabled" in tag for tag in re.findall(r"<input[^>]*>", figure))


def check_the_sliders(page):
    """Each changes its picture by keyboard, leaves the axes alone, and resets."""
    figures = page.query_selector_all("figure.blx:has(input)")
    assert figures
    for figure in figures:
        start = figure.evaluate(STATE)
        reset = figure.query_selector("button:text-is('Reset')")
        for slider in figure.query_selector_all("input"):
            name, states = slider.get_attribute("aria-label"), []
            slider.focus()
            for key in ("Home", "ArrowRight", "End"):
                page.keyboard.press(key)
                states.append(figure.evaluate(STATE))
            assert name and len({state["curves"] for state in states}) > 1, name
            assert {state["axes"] for state in states} == {start["axes"]}, name
            reset.press("Enter")
            assert figure.evaluate(STATE) == start, name


def test_the_site_opens_at_the_welcome_page(read):
    page = read("index", java_script_enabled=False)
    page.wait_for_url("**/book/index.html")
    assert page.locator("figure.blx svg").first.is_visible()


def test_the_script_draws_where_matplotlib_did(read):
    still, live = (read(CHAPTERS[2], java_script_enabled=on) for on in (False, True))
    assert still.get_by_role("slider").count() == 0
    for width in (375, 1280):
        drawn = []
        for page in (still, live):
            page.set_viewport_size({"width": width, "height": 800})
            drawn.append(page.locator("figure.blx:has(input)").first.evaluate(GEOMETRY))
        assert len(drawn[0]) > 400
        assert drawn[1] == pytest.approx(drawn[0], abs=0.3)


def test_a_phone_has_touch_print_a_dark_theme_and_a_menu(read):
    page = read(CHAPTERS[0], has_touch=True, viewport={"width": 375, "height": 700})
    slider = page.get_by_role("slider", name="Band edge Ω").first
    value = slider.locator("+ .blx-value")
    slider.tap(position={"x": 3, "y": 16})
    assert value.inner_text() == "π/16"
    value.evaluate("e => addEventListener('beforeprint', () => printed = e.innerText)")
    page.pdf(page_ranges="1")
    assert (page.evaluate("printed"), value.inner_text()) == ("π/4", "π/16")

    label = page.locator("figure.blx svg text").first
    red = "text => parseInt(getComputedStyle(text).fill.slice('rgb('.length))"
    assert label.evaluate(red) < 80
    page.emulate_media(color_scheme="dark")
    page.wait_for_selector("html[data-theme=dark]")
    assert label.evaluate(red) > 180

    page.locator("button.primary-toggle:visible").click()
    page.get_by_role("link", name="4. ASX experiments").first.click(timeout=10_000)
    page.wait_for_url("**/04_asx.html", wait_until="commit")


def download(page):
    page.locator(".dropdown-download-buttons > button").click()
    with page.expect_download() as started:
        page.locator("a.btn-download-source-button").click()
    return started.value.suggested_filename, started.value.path().read_bytes()


def test_the_download_button_saves_the_notebook_whatever_the_host_calls_it(site, visit):
    class Host(SimpleHTTPRequestHandler):
        extensions_map: ClassVar = {".ipynb": "text/plain"}

    notebook = NOTEBOOKS[0]
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Host, directory=site)) as host:
        Thread(target=host.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{host.server_port}/notebooks/{notebook.stem}.html"
        saved = download(visit(address, strict=False))
        host.shutdown()
    assert saved == (notebook.name, notebook.read_bytes())


def test_play_runs_a_slider_to_its_end_and_can_be_paused(read):
    page = read(CHAPTERS[1])
    page.clock.install()
    figure = page.locator("#fig-revision")
    slider, curves = figure.get_by_role("slider"), figure.locator("svg.blx-wide")
    start = slider.input_value(), curves.inner_html()
    figure.get_by_role("button", name="Play").click()
    figure.get_by_role("button", name="Pause").click()
    paused = slider.input_value()
    assert paused != start[0] and curves.inner_html() != start[1]
    page.clock.run_for(5000)
    assert slider.input_value() == paused
    figure.get_by_role("button", name="Play").click()
    page.clock.run_for(30_000)
    assert figure.get_by_role("button", name="Play").is_visible()
    assert slider.input_value() == slider.get_attribute("max")


def test_with_reduced_motion_a_press_is_one_step(read):
    page = read(CHAPTERS[1], reduced_motion="reduce")
    page.clock.install()
    slider = page.locator("#fig-revision").get_by_role("slider")
    start = int(slider.input_value())
    page.locator("#fig-revision").get_by_role("button", name="Step").click()
    page.clock.run_for(5000)
    assert int(slider.input_value()) == start + 1


@pytest.mark.parametrize("name", [CHAPTERS[0], CHAPTERS[10]])
def test_sounds_wait_for_a_press_and_play_one_at_a_time(read, name):
    page = read(name)
    sounds = page.locator("figure.blx:has(svg) audio")
    playing = "all => all.map(sound => !sound.paused)"
    assert sounds.count() > 1 and not any(sounds.evaluate_all(playing))
    for sound in sounds.all()[:2]:
        sound.press("Space")
        page.wait_for_function("s => s.currentTime > 0", arg=sound.element_handle())
    assert sounds.evaluate_all(playing)[0] is False

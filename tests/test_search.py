"""Looking a term up: the glossary, and the site's search that is made from it."""

import re
from urllib.parse import quote

import pytest

from blx._publishing import building, glossary

from .support import ROOT

# What a student might type, with the label of the section that explains it.
TERMS = {
    "ARMA": "sec-arma",
    "DTFT": "sec-spectrum",
    "Gaussian": "sec-conditioning",
    "Hermitian": "sec-best-fit",
    "Kalman": "sec-kalman",
    "Welch": "sec-welch",
    "autocorrelation": "sec-conditioning",
    "autocovariance": "sec-conditioning",
    "climatological mean": "sec-anomalies",
    "condition number": "sec-penalty",
    "confidence interval": "sec-error-bar",
    "convolution": "sec-filter",
    "filter factors": "sec-penalty",
    "first differences": "sec-differences",
    "frequency response": "sec-filter",
    "harmonics": "sec-blx-adds",
    "impulse response": "sec-filter",
    "innovation": "sec-szego",
    "integrated": "sec-differences",
    "low pass": "sec-band-limited",
    "low-pass": "sec-band-limited",
    "lowpass": "sec-band-limited",
    "maximum likelihood": "sec-likelihood",
    "model": "sec-kernel",
    "moving average": "sec-smoothing",
    "noise floor": "09_measuring_bands.html",
    "perturbation": "sec-best-fit",
    "predictive density": "sec-likelihood",
    "prior": "sec-cure-tested",
    "pseudo-inverse": "sec-best-fit",
    "pseudoinverse": "sec-best-fit",
    "regularisation": "sec-penalty",
    "regularization": "sec-penalty",
    "side lobes": "sec-leakage",
    "sidelobe": "sec-leakage",
    "signal-to-noise": "sec-kernel",
    "singular vectors": "sec-svd",
    "spectral density": "sec-kernel",
    "spectral lines": "09_measuring_bands.html",
    "spectral window": "sec-leakage",
    "−2 log likelihood": "sec-likelihood",
    "Kalman gain": "sec-kalman",
    "Wiener filter": "sec-map",
    "quantile regression": "sec-pinball",
    "variance": "sec-anomalies",
    "moving average model": "sec-arma",
    "band edge": "sec-sinc",
    # The glossary has none of these.
    "Kalman smoother": "sec-kalman",
    "kriging": "sec-map",
    "multitaper": "sec-map",
    "Fourier frequencies": "sec-periodogram",
    "forward error": "sec-burg",
    "overconfident": "sec-calibration",
    "Wiener-Khinchin theorem": "sec-kernel",
    "ridge penalty": "sec-penalty",
    "partial correlation": "sec-burg",
    "innovation variance": "sec-szego",
    "why does the forecast fade?": "sec-fading",
}
SPELLINGS = {
    "Low-pass filter": "lowpass filters",
    "Regularisation": "REGULARIZATION",
    "Szegő–Kolmogorov formula": "szego-kolmogorov formula",
    "Burg’s method": "Burg method",
}


def search(visit, site, query):
    page = visit(f"{(site / 'search.html').as_uri()}?q={quote(query)}")
    page.wait_for_function("document.querySelector('.search-summary')?.textContent")
    return page


def shown(page):
    """The words and address of each result, in order."""
    links = page.locator("#search-results li > a")
    return links.evaluate_all("links => links.map(a => [a.textContent, a.href])")


def first_sections(page, queries):
    """The address of the best section for each, with no need to load the page again."""
    found = page.evaluate("all => all.map(q => sectionsFor(q)[0]?.href)", [*queries])
    return dict(zip(queries, found, strict=True))


@pytest.mark.parametrize("name", sorted(SPELLINGS))
def test_spellings_share_a_key(name):
    assert glossary.key(name) == glossary.key(SPELLINGS[name])


def test_every_entry_has_a_home_and_names_of_its_own():
    source = (ROOT / "book/glossary.md").read_text("utf-8")
    entries = re.findall(r"(?m)((?:^[^\s:].*\n)+)  (.*)", source)
    assert len(entries) > 100
    owners = {}
    for names, definition in entries:
        assert re.search(r"\]\(\.\./notebooks/\w+\.ipynb", definition), names
        for name in names.splitlines():
            assert owners.setdefault(glossary.key(name), names) == names


@pytest.mark.slow
def test_the_first_result_is_the_section_that_explains_the_term(visit, site):
    page = search(visit, site, "Kalman gain")
    assert shown(page)[0][1].endswith("#sec-kalman")
    found = first_sections(page, TERMS)
    assert {q: re.split("[#/]", at or "")[-1] for q, at in found.items()} == TERMS
    # Sphinx's own results, which follow, know the package's names.
    assert first_sections(page, ["blx.forecast"]) == {"blx.forecast": None}


@pytest.mark.slow
def test_the_search_follows_the_glossary_that_the_folder_has(visit, tmp_path):
    (tmp_path / "book").mkdir()
    (tmp_path / "_config.yml").write_text(
        "only_build_toc_files: true\nparse: {myst_enable_extensions: [colon_fence]}\n"
        "sphinx:\n  extra_extensions: [sphinx.ext.autodoc]\n"
        "  config: {html_context: {default_mode: auto}}\n"
    )
    (tmp_path / "book/index.md").write_text(
        '# Front\n\n## Why <a id="sec-why"></a>\n\nA `<b>` zebra.\n'
    )
    # As earlier releases wrote entries: one name each, and not always a link.
    names = "".join(f"{name}\n  See [it](index.md#sec-why).\n\n" for name in SPELLINGS)
    (tmp_path / "book/glossary.md").write_text(
        f"# Glossary\n\n:::{{glossary}}\n{names}"
        "Lost\n  See [it](index.md#sec-gone).\n\nZebra\n  Chapter 1.\n:::\n"
    )
    contents = "format: jb-book\nroot: book/index\n"
    (tmp_path / "_toc.yml").write_text(f"{contents}chapters:\n- file: book/glossary\n")
    site = building.build(tmp_path)
    front = (site / "book/index.html").as_uri()
    queries = [*SPELLINGS.values(), "what is regularization?", "Szego"]
    page = search(visit, site, "zebra")
    assert set(first_sections(page, queries).values()) == {"book/index.html#sec-why"}
    assert first_sections(page, ["lost"]) == {"lost": "book/index.html"}
    assert shown(page)[0] == ["Why", f"{front}#sec-why"]
    assert page.locator(".blx-terms p").first.inner_text() == "A <b> zebra."
    assert ["Front", front] in shown(page)
    assert shown(search(visit, site, "<i>giraffe")) == []

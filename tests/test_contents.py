"""A teacher's table of contents, from one edition to the next."""

import re
import shutil

import pytest
import yaml
from sphinx_external_toc.parsing import parse_toc_yaml

from blx._publishing import building, contents, editions, handout, manuscript, slides

from .support import NOTEBOOKS, RELEASES, ROOT, cells, unpack

BOOK = parse_toc_yaml(ROOT / "_toc.yml")
ORDER = BOOK.root.child_files()
ASX, BOM, YOURS, GAPS = (
    f"notebooks/{name}"
    for name in ("04_asx", "05_bom", "08_your_data", "11_filling_gaps")
)


def outline(site_map, without=()):
    parts = [
        (part.caption, [page for page in part.items if page not in without])
        for part in site_map.root.subtrees
    ]
    return [(caption, pages) for caption, pages in parts if pages]


def take_out(folder, *pages):
    file = folder / "_toc.yml"
    lines = file.read_text().splitlines(keepends=True)
    file.write_text("".join(line for line in lines if line.split()[-1] not in pages))


def upgraded(folder):
    """What is built, which a second run must not change, any more than the file."""
    mine, built = (folder / "_toc.yml").read_bytes(), []
    for _ in range(2):
        assert "_toc.yml" in handout.write(ROOT, folder)
        built.append(parse_toc_yaml(contents.for_the_build(folder, edited=True)))
    assert built[0].as_json() == built[1].as_json()
    assert (folder / "_toc.yml").read_bytes() == mine
    return built[0]


def test_the_book_leaves_out_none_of_its_own_pages():
    files = [*ROOT.glob("book/*.md"), *ROOT.glob("notebooks/[0-9][0-9]_*.ipynb")]
    assert {BOOK.root.docname, *ORDER} == {f"{f.parent.name}/{f.stem}" for f in files}


@pytest.mark.parametrize("release", RELEASES)
def test_every_release_is_a_known_edition(release, tmp_path):
    digest = handout.read_manifest(unpack(release, tmp_path))["_toc.yml"]
    pages = set(parse_toc_yaml(tmp_path / "_toc.yml"))
    assert digest in editions.ADDED and editions.pages_of(digest, set()) == pages


@pytest.mark.parametrize("manifest", [True, False])
@pytest.mark.parametrize("release", RELEASES)
def test_only_new_pages_are_added_each_in_its_place(release, manifest, tmp_path):
    gone = [ASX, "book/contributing", *[GAPS] * (release != "2cd140a")]
    take_out(unpack(release, tmp_path), *gone)
    if not manifest:
        (tmp_path / handout.MANIFEST).unlink()
    assert outline(upgraded(tmp_path)) == outline(BOOK, without=gone)


@pytest.mark.parametrize("edited", ["before", "after"])
def test_a_folder_that_was_upgraded_once_already(edited, tmp_path):
    folder, second = (unpack(name, tmp_path / name) for name in ("2cd140a", "4a1d03b"))
    gone = [ASX] if edited == "before" else [ASX, GAPS]
    if edited == "before":
        take_out(folder, *gone)
    handout.write(second, folder)
    if edited == "after":
        take_out(folder, *gone)
    assert outline(upgraded(folder)) == outline(BOOK, without=gone)


def test_a_new_page_named_in_a_comment_stays_out(tmp_path):
    with (unpack("2cd140a", tmp_path) / "_toc.yml").open("a") as file:
        file.write(f"# - file: {GAPS}\n")
    assert outline(upgraded(tmp_path)) == outline(BOOK, without=[GAPS])


def test_a_new_page_that_the_teacher_placed_is_joined_by_the_rest(tmp_path):
    file = unpack("2cd140a", tmp_path) / "_toc.yml"
    file.write_text(file.read_text().replace(YOURS, f"{YOURS}\n      - file: {GAPS}"))
    assert upgraded(tmp_path).root.child_files() == ORDER


def files(*pages):
    return [{"file": page} for page in pages]


SHORT = files(f"{BOM}.ipynb", "book/mine", "book/references")
NESTED = [{"file": "book/mine", "sections": files(BOM)}, *files("book/references")]


@pytest.mark.parametrize(
    "layout",
    [
        {"chapters": SHORT},
        {"chapters": [{"url": "https://example.org"}, *NESTED]},
        {"parts": [{"caption": "Our term", "numbered": True, "chapters": SHORT}]},
        {"format": "jb-article", "sections": SHORT},
    ],
    ids=["plain", "nested", "one part", "article"],
)
def test_any_layout_gains_the_chapters_before_the_references(layout, tmp_path):
    mine = {"format": "jb-book", "root": "book/index"} | layout
    (unpack("2cd140a", tmp_path) / "_toc.yml").write_text(yaml.safe_dump(mine))
    built = upgraded(tmp_path)
    first, *_, last = pages = built.root.child_files()
    assert len(built.root.subtrees) == 1 and ASX not in built
    assert first in (f"{BOM}.ipynb", "book/mine") and last == "book/references"
    assert [page for page in pages if "notebooks/" in page and BOM not in page] == [
        page for page in ORDER if "notebooks/" in page and page > YOURS
    ]


def test_chapters_that_a_pattern_finds_are_not_listed_again(tmp_path):
    mine = "format: jb-book\nroot: book/index\nchapters:\n- glob: notebooks/*\n"
    (unpack("2cd140a", tmp_path) / "_toc.yml").write_text(mine)
    built = upgraded(tmp_path)
    assert "book/writing" in built and GAPS not in built


def test_broken_contents_are_a_clear_error(tmp_path):
    (unpack("2cd140a", tmp_path) / "_toc.yml").write_text("parts: [")
    with pytest.raises(ValueError, match="is not a table of contents"):
        upgraded(tmp_path)


@pytest.mark.parametrize("edited", [False, True], ids=["clone", "handout"])
def test_any_page_or_whole_part_can_be_taken_out(edited, tmp_path):
    if edited:
        handout.write(ROOT, tmp_path)
    parts = [pages for _, pages in outline(BOOK)]
    for gone in [*([page] for page in ORDER), *parts, ORDER]:
        shutil.copy(ROOT / "_toc.yml", tmp_path)
        take_out(tmp_path, *gone)
        built = parse_toc_yaml(contents.for_the_build(tmp_path, edited=edited))
        assert outline(built) == outline(BOOK, without=gone)


def test_an_earlier_edition_may_lose_a_whole_part(tmp_path):
    gone = outline(parse_toc_yaml(unpack("2cd140a", tmp_path) / "_toc.yml"))[0][1]
    take_out(tmp_path, *gone)
    assert outline(upgraded(tmp_path)) == outline(BOOK, without=gone)


def test_a_chapter_may_lose_its_only_section(tmp_path):
    mine = {"format": "jb-book", "root": "book/index", "chapters": NESTED}
    (tmp_path / "_toc.yml").write_text(yaml.safe_dump(mine))
    take_out(tmp_path, BOM)
    built = parse_toc_yaml(contents.for_the_build(tmp_path, edited=False))
    assert set(built) == {"book/index", "book/mine", "book/references"}


@pytest.mark.slow
def test_no_edition_needs_any_chapter(tmp_path):
    """All go at once. What they say of each other stays, in a page of its own."""
    handout.write(ROOT, tmp_path)
    settings = yaml.safe_load((tmp_path / "_config.yml").read_text("utf-8"))
    settings["execute"] = {"execute_notebooks": "off"}
    settings["sphinx"]["config"]["suppress_warnings"] = ["myst-nb.lexer"]  # no kernel
    (tmp_path / "_config.yml").write_text(yaml.safe_dump(settings))
    prose = "".join(
        "".join(cell["source"])
        for notebook in NOTEBOOKS
        for cell in cells(notebook)
        if cell["cell_type"] == "markdown"
    )
    links = set(re.findall(r"\]\((\S+?\.ipynb[^)]*)\)", prose))
    assert len(links) > 50
    page = "# Links\n\n" + " ".join(f"[there]({link})" for link in sorted(links))
    (tmp_path / "notebooks/links.md").write_text(page)
    take_out(tmp_path, *(f"notebooks/{notebook.stem}" for notebook in NOTEBOOKS))
    with (tmp_path / "_toc.yml").open("a") as file:
        file.write("  - caption: Ours\n    chapters:\n      - file: notebooks/links\n")

    site = building.build(tmp_path)  # as in a clone, where no warning is forgiven
    for built in site.glob("[bn]*/*.html"):
        assert not re.findall(r'href="\S*\b\d\d_\w+\.html', built.read_text("utf-8"))
    assert slides.write(site, tmp_path / "book/slides", tmp_path / "slides")
    assert "Glossary" in manuscript.assemble(site)

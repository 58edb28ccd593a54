"""The worked answers pass their checks, and nothing else gives them away."""

import json
import re

import answers
import numpy as np
import pytest

from blx import problems
from blx._display.sketching import SCRIPTS
from blx._publishing.answers import hide_blanks
from blx.problems import check

from .support import NOTEBOOKS, ROOT, cells

WORKED = {
    label: worked
    for file in sorted((ROOT / "tests/answers").glob("*.md"))
    for label, worked in answers.read(file).items()
}


@pytest.mark.parametrize("label", WORKED)
def test_the_worked_answer_is_right_and_a_near_miss_is_not(label):
    numbers, tolerances = np.array(WORKED[label].run()).T
    assert check(label, numbers), "run: python book/_tools/answers.py on its file"
    for i, (number, tolerance) in enumerate(zip(numbers, tolerances, strict=True)):
        wrong = numbers.copy()
        wrong[i] = -number if tolerance and number else number + 0.5
        assert not check(label, wrong)
    if np.any(numbers * tolerances):
        # The other set of data may have its answer on one side, but not on both.
        misses = [numbers * (1 + 1.5 * tolerances) ** way for way in (1, -1)]
        assert not all(check(label, miss) for miss in misses)
    blank = repr(check(label, None))
    assert WORKED[label].hint in blank
    assert "$" not in blank, "A hint is shown as plain text."
    if asked := re.search(r"to (\d) or more", blank):
        pairs = zip(numbers, tolerances, strict=True)
        assert check(label, [float(f"{x:.{asked[1] if t else 17}g}") for x, t in pairs])


def test_no_key_outlives_its_problem():
    files = problems.KEYS.glob("*.json")
    assert {key for f in files for key in json.loads(f.read_bytes())} == set(WORKED)


@pytest.fixture
def sealed(tmp_path, monkeypatch):
    file = tmp_path / "01_one.md"
    file.write_text(
        "## prob-one\n\nHint: Is a <b?\n\nSo:\n\n"
        "```python\nanswer = [-1.0049, 250, 0.0]\n```\n"
    )
    monkeypatch.setattr(problems, "KEYS", tmp_path)
    answers.write_keys(file)
    return file


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ([-1.00, 250, 0], "Right."),
        (np.array([[-1.014], [250.0], [-0.0]]), "Right."),
        ([-1.02, 250, 0], "Not yet: 2 of 3 right."),
        ([-1.00, 251, 0], "Not yet: 2 of 3 right."),
        ([1.00, np.nan, np.inf], "Not yet. Hint"),
        (250, "Not yet: give a list of 3 numbers"),
        (["−1,00", 250, "0%"], "Right."),
        (None, "Not answered yet. Give a list of 3 numbers, to 3 or more significant"),
    ],
)
def test_marking(sealed, answer, words):
    mark = check("prob-one", answer)
    assert repr(mark).startswith(words) and bool(mark) == (words == "Right.")
    assert ("<summary>Hint</summary>Is a &lt;b?" in mark._repr_html_()) == (not mark)


def test_the_key_does_not_hold_the_answer(sealed):
    key = sealed.with_suffix(".json").read_text()
    assert "Is a <b?" in key and "1.00" not in key and "250" not in key


def test_bad_input_is_explained(sealed):
    with pytest.raises(ValueError, match=r"no problem called 'one'.*prob-one"):
        check("one", 1)
    for answer in ("about three", ..., [1, [2, 3]], np.array([1j, 2, 3])):
        with pytest.raises(ValueError, match="must be a real number"):
            check("prob-one", answer)


def test_an_instructor_gets_the_answer_in_place_of_the_blank(sealed):
    given = [{"source": "Find it."}, {"source": ["check(\n", '  "prob-one", answer)']}]
    first, words, code, hint = answers.inserted(given, answers.read(sealed))
    assert first is given[0] and words["source"] == "**Worked answer.** So:"
    assert code["cell_type"] == "code" and "-1.0049" in code["source"]
    assert hint["source"].endswith(r"Is a \<b?")


# The numbers that a problem wants, and ways of typing them.
TYPED = {
    (672800,): "672,800 | 672 800 | 672\u202f800 | 672.800 | 672'800 | 672_800 "
    "| 6,72,800 | 672,800.0 | 672.800,0 | 6.728e5 | 6,728E+05 | 6.728 e5 | 6.728×10⁵ "
    r"| 6.728 x 10^5 | 6.728*10**5 | $6.728\times10^{5}$ | 672.8k | 0.6728 million "
    "| 0.6728M | n = 672,800 runs | ６７２８００",
    (62.1,): "62,1 | 62.1 days | 62.1d | ≈ 62,1 Tage. | about 62. | ~62.1 | +62.1 "
    "| 62,100 | 62.1 °C | 62.1 m² | 62.1 km/h | 62.1/day | 62.1 m·s⁻¹ | 62.1日 "
    "| 62.1 half-hours | np.float64(62.1) | 621/10 = 62.1 | 62.1% | 62·1 | “62.1”?",
    (-0.00125,): "−0.00125 | –0,00125 | - .00125 | -1/800 | 1/-800 | -0.125% "
    "| -0,125 per cent | minus 0.00125 | -$0.00125 | -1.25·10⁻³ | -10^(-2.903)",
    (0.75,): "¾ | 3 / 4 | 75 % | 0,750 | 0.2387π | 3pi/12.57 rad/step",
    (29.3, 9.42): "29.3%, 9.42% | 29.3,9.42 | 29,3 9,42 | 29,3; 9,42 | 29,3, 9,42 "
    "| 29,3,9,42 | (29.3 and 9.42) | [29,3 %; 9.42 %] | w1=29.3,w2=9.42 "
    "| σ₁² = 29.3 & β_1 = 9.42 | MAE: 29.3\tRMSE: 9.42 | array([29.3 ,  9.42])",
    (183, 1001): "183,1001 | 183, 1,001 | [183,1,001] | 183 1 001 | 183; 1.001",
    (672, 800): "672,800 | 672 800 | 672, 800",
    (4, 3.2): "4,3.2 | 4 3,2 | h=4 error=3,2 | 4th, 3.2",
    (-1.0049, 250, 0.0): "−201 / 200; 2.5e2 -0 | -0.996,250,0 | [-1.014, 250, 0]",
}
ONE, THREE = (62.1,), (-1.0049, 250, 0.0)
UNREAD = "That could not be read. Write numbers such as 0.25, 1/4 or 2.5e-1."
UNREADABLE = (
    "|about three|sqrt(62.1)|√62.1|ln 62.1|62.1-1|62.1.5|<62.1|62.1^(1/2)|62.1/0|1e999"
    "|9^999|nan"
)
MISCOUNTED = "Not yet: give one number, to 3 or more significant digits. Read as"
MARKS = [
    *(
        (key, text, "Right.")
        for key, texts in TYPED.items()
        for text in texts.split(" | ")
    ),
    (ONE, "6,21 days", "Not yet. Read as 6.21."),
    (ONE, "6,210", "Not yet. Read as 6210."),
    (ONE, "6.210", "Not yet. Read as 6.21."),
    (ONE, "minus 62.1", "Not yet. Read as -62.1."),
    (ONE, "62.1 thousand", "Not yet. Read as 62100."),
    (ONE, "62.1π", "Not yet. Read as 195.0929038."),
    (ONE, "0.621%", "Not yet. Read as 0.621%."),
    (ONE, "62.1 or 70", f"{MISCOUNTED} 62.1 and 70."),
    (ONE, "1 2 3 4 5 6 7", f"{MISCOUNTED} 7 numbers."),
    ((0.75,), "75", "Not yet. Read as 75."),
    ((672800,), "672,80", "Not yet. Read as 672.8."),
    ((29.3, 9.42), "29,3% 5%", "Not yet: 1 of 2 right. Read as 29.3% and 5%."),
    (THREE, "-1.02 250 0", "Not yet: 2 of 3 right. Read as -1.02 and 250 and 0."),
    (THREE, "-0.99 250 0", "Not yet: 2 of 3 right. Read as -0.99 and 250 and 0."),
    (THREE, "1, 250.5, 0.001", "Not yet. Read as 1 and 250.5 and 0.001."),
    *((ONE, text, UNREAD) for text in UNREADABLE.split("|")),
]

SUBMIT = """async cases => {
    const said = [];
    for (const [name, text] of cases) {
        const form = document.querySelector(`#${name} form`);
        const [input, output] = form.querySelectorAll("input, output");
        [input.value, output.value] = [text, ""];
        form.requestSubmit();
        while (!output.value) await new Promise(done => setTimeout(done));
        said.push(output.value);
    }
    return said;
}"""


@pytest.fixture
def named(tmp_path, monkeypatch):
    """The name of a problem for each answer in TYPED."""
    names = {key: f"prob-{n}" for n, key in enumerate(TYPED)}
    file = tmp_path / "01_typed.md"
    file.write_text(
        "".join(
            f"## {name}\n\nHint: No.\n\n```python\nanswer = {key}\n```\n"
            for key, name in names.items()
        )
    )
    monkeypatch.setattr(problems, "KEYS", tmp_path)
    answers.write_keys(file)
    return names


def test_text_is_read_as_people_write_it_and_a_wrong_answer_is_read_back(named):
    def mark(key, text):
        try:
            return check(named[key], text).words
        except ValueError:
            return UNREAD

    assert [(key, text, mark(key, text)) for key, text, _ in MARKS] == MARKS


@pytest.mark.slow
def test_the_page_marks_as_the_notebook_does(named, visit, tmp_path, monkeypatch):
    monkeypatch.setenv("BLX_STATIC", "1")
    script = f'<script src="{(SCRIPTS / "answers.js").as_uri()}"></script>'
    boxes = "".join(
        f'<div id="{name}">{check(name, None)._repr_html_()}</div>'
        for name in named.values()
    )
    (tmp_path / "all.html").write_text(
        f'<meta charset="utf-8">{script}{boxes}', "utf-8"
    )
    page = visit((tmp_path / "all.html").as_uri())
    said = page.evaluate(SUBMIT, [(named[key], text) for key, text, _ in MARKS])
    assert [
        (*case[:2], words) for case, words in zip(MARKS, said, strict=True)
    ] == MARKS

    box = page.locator(f"#{named[ONE]}")
    box.get_by_label("Your answer").fill("62,1")
    assert box.locator("output").inner_text() == ""
    box.get_by_role("button", name="Check").click()
    box.get_by_text("Right.").wait_for()


def test_only_a_blank_loses_its_code():
    chapters = [cell for notebook in NOTEBOOKS for cell in cells(notebook)]
    posed = [cell for cell in chapters if "problem" in cell["metadata"].get("tags", [])]
    own = 'z = [1, 2]\nanswer = None\nblx.problems.check("prob-one", answer)'
    chapters.append({"cell_type": "code", "metadata": {}, "source": own})
    before = [list(cell["metadata"].get("tags", [])) for cell in chapters]
    hide_blanks(chapters)
    pairs = zip(chapters, before, strict=True)
    assert [c for c, tags in pairs if c["metadata"].get("tags", []) != tags] == posed


@pytest.mark.slow
def test_a_built_problem_shows_its_box_and_no_blank_to_edit(site):
    for notebook in NOTEBOOKS:
        text = (site / f"notebooks/{notebook.stem}.html").read_text("utf-8")
        assert text.count('<form class="blx-answer"') == 5
        assert "replace None" not in text

"""A chapter's checks raise for the book's settings, and speak for a reader's."""

import ast
import json

import numpy as np
import pytest

from blx.claims import OUTDATED, Claims

from .support import NOTEBOOKS, RELEASES, archive, walk


def test_a_false_claim_raises_with_the_books_settings(shown):
    gappy = walk().mask(walk() > 101)
    claim = Claims(v=(0.1, 0.1), z=([1, np.nan], [1, np.nan]), s=(gappy, gappy.copy()))
    with pytest.raises(AssertionError) as raised, claim("It fades."):
        raise AssertionError
    assert raised.value.__notes__ == ["The text says: It fades."] and not shown


def test_with_a_readers_settings_it_says_so(shown):
    claim = Claims(v=(1, 0.1), n=(45, 45), series=(np.ones(3), walk()))
    with claim("It is true."):
        pass
    with claim("It fades."):
        raise AssertionError
    with claim("It is long."):
        np.ones(3)[90]
    fades, long = shown
    assert "It fades." in fades and "with your v and series it does not" in fades
    assert "cannot be checked (index 90 is out of bounds" in long


def test_a_setting_without_the_books_value_is_explained():
    with pytest.raises(ValueError, match="Give v as a pair"):
        Claims(v=0.1)


def test_an_earlier_editions_claim_about_the_forecaster_says_so(shown):
    with Claims()("blx takes logarithms too."):
        raise AssertionError
    assert "for the one installed it does not" in str(shown)


def test_only_earlier_editions_make_the_outdated_claims():
    def said(notebooks):
        code = (
            "".join(cell["source"])
            for notebook in notebooks
            for cell in json.loads(notebook)["cells"]
            if cell["cell_type"] == "code"
        )
        nodes = (node for source in code for node in ast.walk(ast.parse(source)))
        return {node.value for node in nodes if isinstance(node, ast.Constant)}

    released = []
    for release in RELEASES:
        with archive(release) as frozen:
            released += [frozen.read(n) for n in frozen.namelist() if ".ipynb" in n]
    assert said(released) >= OUTDATED
    assert not OUTDATED & said(path.read_bytes() for path in NOTEBOOKS)

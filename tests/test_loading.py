"""The method loads by itself, and every other name loads when it is used."""

import ast
import subprocess
import sys
from importlib import import_module

import pytest

import blx

from .support import ROOT

ONLY_NUMPY = """
import sys, sysconfig

sysconfig.get_config_vars()  # from a standard module that is not listed as one

class Absent:
    def find_spec(self, name, path=None, target=None):
        if name.partition(".")[0] not in {*sys.stdlib_module_names, "numpy", "blx"}:
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)

sys.meta_path.insert(0, Absent())
"""


def printed(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_method_loads_only_its_own_file_and_the_checks():
    code = """
import sys, blx
blx.extrapolate([1.0, 2.0, 3.0], 1)
print(*sorted(m for m in sys.modules if m.startswith(("blx", "scipy", "pandas"))))
"""
    assert printed(code).split() == ["blx", "blx._checks", "blx.operators"]


def test_the_paper_and_its_problems_need_only_numpy():
    code = """
import blx, blx.claims, blx.problems

z = blx.simulation.paths(1, 365)[0]
listings = [getattr(blx.paper, name) for name in blx.paper.__all__ if "day" in name]
print(blx.smooth(z[:91])[0], blx.extrapolate(z[:91], 2)[1], blx.paper.monte_carlo(2))
print([listing(z).total for listing in listings], blx.claims.Claims(v=(1, 2)).changed)
print(blx.problems.check("PROBLEM", -1.0)._repr_html_())
"""
    problem = (ROOT / "blx/problems/01_definitions.json").read_text("utf-8").split('"')
    code = code.replace("PROBLEM", problem[1])
    alone = printed(ONLY_NUMPY + code)
    assert "Not yet" in alone and alone == printed(code)


def test_the_core_needs_only_numpy():
    code = """
import blx, numpy as np

z = np.sin(np.arange(60.0)) + np.random.default_rng(0).normal(size=60)
print(*blx.core.forecast(z, 2, periods=[6]))
print(*blx.core.fill(np.r_[np.nan, z], kernel=blx.core.band(0.5, 1.5)))
"""
    assert printed(ONLY_NUMPY + code) == printed(code)


@pytest.mark.parametrize("setting", ["", ONLY_NUMPY], ids=["all", "only NumPy"])
def test_completion_and_help_see_every_name(setting):
    code = """
import pydoc, rlcompleter, blx

completer = rlcompleter.Completer({"blx": blx})
print(*[found.rstrip("(") for found in completer.attr_matches("blx.")])
print(pydoc.plain(pydoc.render_doc(blx)).replace(repr(blx.__all__), ""))
"""
    completions, _, manual = printed(setting + code).partition("\n")
    assert {f"blx.{name}" for name in blx.__all__} <= set(completions.split())
    assert "extrapolate(history" in manual
    assert ("forecast = <blx.forecast needs" if setting else "forecast(ser") in manual


@pytest.mark.parametrize("use", ["forecast([1, 2], 1)", "datasets.signal('lynx')"])
def test_a_name_that_needs_an_absent_library_says_so(use):
    code = f"import blx\ntry: blx.{use}\nexcept ImportError as error: print(error)"
    assert "needs pandas, which is not installed" in printed(ONLY_NUMPY + code)


def test_type_checkers_are_shown_the_very_objects_that_are_loaded():
    source = ast.parse((ROOT / "blx/__init__.py").read_text("utf-8"))
    (block,) = [
        node
        for node in source.body
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    ]
    shown = {
        alias.name: getattr(import_module(f"blx.{line.module}"), alias.name)
        if line.module
        else import_module(f"blx.{alias.name}")
        for line in block.body
        for alias in line.names
    }
    assert shown == {name: getattr(blx, name) for name in blx.__all__}
    assert (ROOT / "blx/py.typed").exists()


def test_a_misspelt_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="forcast"):
        blx.forcast  # noqa: B018

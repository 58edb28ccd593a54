"""The package's layout: each room imports only from those below it."""

import ast
from importlib.util import resolve_name

import pytest

from .support import ROOT

PACKAGE = ROOT / "blx"
# From the top. Rooms on one floor may use each other.
FLOORS = [
    {"__main__", "_app", "workbench"},
    {"_publishing"},
    {"plots", "sliders", "problems", "claims", "_display"},
    {"paper", "simulation", "scores"},
    {"_forecasting"},
    {"bands"},
    {"_model"},
    {"operators", "core"},
    {"_files", "datasets"},
    {"_timeline"},
    {"_text"},
    {"_checks"},
]
FLOOR = {room: n for n, rooms in enumerate(FLOORS) for room in rooms}
ON_ARRAYS = {"_model", "operators", "bands", "core"}


def imports(room):
    """The file, the module's path within blx, and the name, for each import."""
    for path in [*PACKAGE.glob(f"{room}.py"), *PACKAGE.glob(f"{room}/**/*.py")]:
        package = ".".join(path.relative_to(ROOT).parent.parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), package)
                names = [f"{source}.{alias.name}" for alias in node.names]
            elif isinstance(node, ast.Import):
                names = [alias.name for alias in node.names]
            else:
                continue
            for top, *inner in (name.split(".") for name in names):
                if top == "blx" and inner not in ([], ["__version__"], ["__file__"]):
                    yield path.relative_to(ROOT), inner


def test_the_root_holds_only_rooms_and_public_modules():
    modules = {path.stem for path in PACKAGE.glob("*.py")} - {"__init__"}
    packages = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    assert modules | packages == set(FLOOR)
    assert {name for name in modules if name.startswith("_")} == {"__main__"}


@pytest.mark.parametrize("room", sorted(FLOOR))
def test_imports_point_down(room):
    for path, (other, *_) in imports(room):
        assert FLOOR[other] >= FLOOR[room], f"{path} imports {other}"
        if room in ON_ARRAYS:
            assert other in ON_ARRAYS | {"_checks"}, f"{path} imports {other}"


@pytest.mark.parametrize("room", sorted(FLOOR))
def test_no_private_function_or_constant_is_imported(room):
    for path, inner in imports(room):
        place = PACKAGE.joinpath(*inner)
        is_module = place.is_dir() or place.with_suffix(".py").exists()
        assert is_module or not inner[-1].startswith("_"), f"{path} imports {inner}"


def test_the_scan_sees_relative_and_late_imports():
    found = [inner for _, inner in imports("_app")]
    assert ["plots"] in found and ["_forecasting", "fill", "fill"] in found

"""Freeze a released commit, so that the tests hold every later one to it.

    python tests/releases/freeze.py COMMIT

It archives what that commit's `blx book` hands out, notes its version and its public
surface in releases.json, notes any new pages in blx, and raises the version.
"""

import argparse
import hashlib
import inspect
import json
import os
import re
import subprocess
import sys
import tempfile
import zipfile
from importlib import import_module
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
KEPT = (
    ".blx-book.json",
    "_config.yml",
    "_toc.yml",
    "notebooks/**/*.ipynb",
    "book/slides/**/*.*",
    "book/_tools/**/*.*",
)


def surface(reference):
    """Each name in an API reference with its arguments, and each command's flags."""
    found = {}

    def note(name, thing):
        found[name] = []
        if inspect.isfunction(thing):
            arguments = inspect.signature(thing).parameters.values()
            found[name] = [
                f"{'*' * (a.kind >= a.KEYWORD_ONLY)}{a.name}" for a in arguments
            ]
        elif inspect.isclass(thing):
            hidden = f"{name}()" in reference  # not for the caller to make
            for member, value in vars(thing).items():
                if not member.startswith("_") or (member == "__init__" and not hidden):
                    note(f"{name}.{member}", value)

    for kind, name in re.findall(r"auto(\w+):: ([\w.]+)", reference):
        if kind == "module":
            for member in (module := import_module(name)).__all__:
                note(f"{name}.{member}", getattr(module, member))
        else:
            module, _, member = name.rpartition(".")
            note(name, getattr(import_module(module), member))
    commands = import_module("blx._app.cli")._parser()._actions[-1].choices
    for name, parser in commands.items():
        found[f"blx {name}"] = [f for a in parser._actions for f in a.option_strings]
    return found


def hand_out(folder):
    """Run on the released code: write its folder, and print what it is."""
    import blx
    from blx._publishing import handout

    source = handout.sources()
    handout.write(source, Path(folder))
    reference = (source / "book/api.md").read_text("utf-8")
    print(json.dumps({"version": blx.__version__, "surface": surface(reference)}))


def handed_out(commit, scratch):
    """The folder that the commit's own code writes, and its version and surface."""
    source, folder = scratch / "source", scratch / "book"
    git = ["git", "archive", "-o", scratch / "source.zip", commit]
    subprocess.run(git, cwd=ROOT, check=True)
    with zipfile.ZipFile(scratch / "source.zip") as archive:
        archive.extractall(source)
    said = subprocess.check_output(
        [
            sys.executable,
            "-P",
            "-c",
            f"import freeze; freeze.hand_out({str(folder)!r})",
        ],
        env=os.environ | {"PYTHONPATH": f"{source}{os.pathsep}{Path(__file__).parent}"},
    )
    return folder, json.loads(said)


def write_archive(folder, path):
    with zipfile.ZipFile(path, "x") as archive:
        for file in sorted(file for pattern in KEPT for file in folder.glob(pattern)):
            # With no date, the same commit always gives the same bytes.
            entry = zipfile.ZipInfo(file.relative_to(folder).as_posix())
            archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)


def pages(contents):
    if isinstance(contents, dict):
        own = [contents[key] for key in ("root", "file") if key in contents]
        return own + pages(list(contents.values()))
    return (
        [p for each in contents for p in pages(each)] if type(contents) is list else []
    )


def note_new_pages(contents, path):
    editions = json.loads(path.read_bytes())
    earlier = {page for added in editions.values() for page in added}
    added = [page for page in pages(yaml.safe_load(contents)) if page not in earlier]
    editions.setdefault(hashlib.sha256(contents).hexdigest(), added)
    path.write_text(json.dumps(editions, indent=1) + "\n")


def raise_version(released, path):
    major, minor, _ = map(int, released.split("."))
    old, new = (f'__version__ = "{v}"' for v in (released, f"{major}.{minor + 1}.0"))
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def freeze(commit, root=ROOT):
    git = ["git", "rev-parse", "--short=7", "--verify", f"{commit}^{{commit}}"]
    commit = subprocess.check_output(git, cwd=ROOT, text=True).strip()
    register = root / "tests/releases/releases.json"
    releases = json.loads(register.read_bytes())
    if commit in releases:
        sys.exit(f"{commit} is frozen already.")
    with tempfile.TemporaryDirectory() as scratch:
        folder, facts = handed_out(commit, Path(scratch))
        write_archive(folder, register.with_name(f"{commit}.zip"))
        contents = (folder / "_toc.yml").read_bytes()
        count = len(list(folder.glob("notebooks/**/*.ipynb")))
    surface = {name: " ".join(words) for name, words in facts["surface"].items()}
    releases[commit] = facts | {"notebooks": count, "surface": surface}
    register.write_text(json.dumps(releases, indent=1) + "\n")
    note_new_pages(contents, root / "blx/_publishing/editions.json")
    raise_version(facts["version"], root / "blx/__init__.py")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("commit")
    freeze(parser.parse_args().commit)

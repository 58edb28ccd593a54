"""Build a folder's pages, in a process of their own."""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from . import contents, handout

# A module, as Python 3.13.0 takes a script given to -c for a named tuple's source.
RUNNER = f"{__package__}.run_sphinx"


def build(folder: Path, *, instructor: bool = False, kept: Sequence[str] = ()) -> Path:
    """Build the pages, and return their folder. ``kept`` lists the edited files."""
    output = folder / "_build" / ("instructor" if instructor else "")
    toc = contents.for_the_build(folder, edited=handout.CONTENTS in kept)
    variables = {
        # The kernel is found as "python", which must be this one even if not activated.
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.getenv('PATH', '')}",
        "BLX_ANSWERS": str(handout.sources() / handout.ANSWERS) if instructor else "",
        "BLX_EDITED": "1" if kept else "",
    }
    # With -P, a random.py in the working folder cannot pass for the library's.
    done = subprocess.run(
        [sys.executable, "-P", "-m", RUNNER, folder, output / "html", toc],
        env=os.environ | variables,
        stdout=sys.stderr,
    )
    if done.returncode:
        # Sphinx warns only about pages it reads afresh; make it read them all again.
        shutil.rmtree(output / ".doctrees", ignore_errors=True)
        raise ValueError(
            "The build failed; the warnings above name the page and cause."
        )
    return output / "html"

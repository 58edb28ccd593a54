"""Write several files, all or none."""

import itertools
import os
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

Writers = Mapping[Path, Callable[[Path], object]]


@contextmanager
def replacing(writers: Writers) -> Iterator[None]:
    """Have each writer make a draft, and put all in place if the block succeeds."""
    with ExitStack() as scratch:
        moves = []
        for path, write in writers.items():
            with writing_to(path):
                if path.exists() and not path.is_file():  # A pipe has nothing to lose.
                    write(path)
                    continue
                target = Path(os.path.realpath(path))  # A link stays a link.
                beside = TemporaryDirectory(prefix=".blx-", dir=target.parent)
                draft = Path(scratch.enter_context(beside), f"new{path.suffix}")
                write(draft)
                with draft.open("r+b") as file:
                    os.fsync(file)  # Some disks say only now that they are full.
                if target.exists():
                    target.open("r+b").close()  # A rename would ignore "read-only".
                    shutil.copymode(target, draft)
                    shutil.copy2(target, draft.with_name("old"))
                moves.append((draft, target))
        yield
        with ExitStack() as undo:
            for draft, target in moves:
                with writing_to(target):
                    os.replace(draft, target)
                if (old := draft.with_name("old")).exists():
                    undo.callback(os.replace, old, target)
                else:
                    undo.callback(target.unlink)
            undo.pop_all()


def free_name(path: Path) -> Path:
    """The first of name-1.csv, name-2.csv and so on that is not taken."""
    names = (path.with_stem(f"{path.stem}-{n}") for n in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


@contextmanager
def writing_to(place: object) -> Iterator[None]:
    """Name the place that was asked for in an error, and not its draft."""
    try:
        yield
    except OSError as error:
        if not error.errno:
            raise
        problem = f"cannot write to {place}: {os.strerror(error.errno)}"
        raise OSError(error.errno, problem) from None

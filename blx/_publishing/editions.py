"""Which pages each released edition had, to tell a new page from one taken out."""

import json
from pathlib import Path

# The SHA-256 of each release's _toc.yml, oldest first, with the pages that it added.
_NOTED = json.loads(Path(__file__).with_suffix(".json").read_bytes())
ADDED = {digest: set(pages) for digest, pages in _NOTED.items()}


def pages_of(digest: str | None, named: set[str]) -> set[str]:
    """The pages of the edition whose _toc.yml had this digest.

    Failing that, of the latest edition that added any of the pages ``named``.
    """
    digests, added = list(ADDED), list(ADDED.values())
    if digest in digests:
        last = digests.index(digest)
    else:
        last = max((n for n, pages in enumerate(added) if pages & named), default=0)
    return set().union(*added[: last + 1])

"""Timing, and writing results between their markers in book/benchmarks.md."""

import os
import platform
import re
import time

import numpy as np

from ..support import ROOT

PAGE = ROOT / "book" / "benchmarks.md"


def seconds(work, repeats=15):
    """The median processor time of ``work``, after one call to warm it up."""
    work()
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return float(np.median(times))


def target(name, value, bound, *, at_least=False, unit=""):
    met = value >= bound if at_least else value <= bound
    digits = 0 if value >= 100 else 1 if value >= 10 else 2
    return {
        "Measure": name,
        "Result": f"{value:,.{digits}f}{unit}",
        "Target": f"{'≥' if at_least else '≤'} {bound:,}{unit}",
        "Met": "yes" if met else "**no**",
    }


def machine():
    return (
        f"Measured on {os.cpu_count()} cores ({platform.machine()}), "
        f"Python {platform.python_version()}, NumPy {np.__version__}"
    )


def publish(section, rows, note=""):
    columns = list(rows[0])
    lines = [columns, [":--"] + ["--:"] * (len(columns) - 1)]
    lines += [[str(row.get(column, "")) for column in columns] for row in rows]
    table = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    body = f"\n\n{table}\n{note}".rstrip() + "\n\n"
    print(body)
    markers = f"(?<=<!-- {section} -->).*?(?=<!-- end -->)"
    text, count = re.subn(markers, lambda _: body, PAGE.read_text("utf-8"), flags=re.S)
    if count != 1:
        raise SystemExit(f"{PAGE} needs one pair of markers for {section}.")
    PAGE.write_text(text, "utf-8")

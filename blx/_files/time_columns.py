"""Which columns tell the time: those that, taken together, make a steady clock."""

import re

from .._text.headers import BOOKKEEPING, may_name, part_named, stem
from .._timeline.parsing import COMPACT, YEAR
from .._timeline.parts import Clock, clock_from, extend, mostly, told_apart
from .cells import STAMP, Kind, are_days_and_minutes, counts_by_one, ticks
from .table import Table

_WITH_YEAR = re.compile(r"\D*(19|20)\d\d\D.*|\D+(19|20)\d\d")


def find_clock(table: Table, named: list[str]) -> Clock:
    """Begin from each column of dates or years, and take the best that ticks well."""
    given = [table.index(name, "date") for name in named]
    starts = [i for i in given or range(len(table.names)) if tells_time(table, i)]
    if given:
        return clock_from(table, [*starts, *given][0], given)
    clocks = [clock_from(table, start, []) for start in starts]
    most = max((told_apart(table, clock) for clock in clocks), default=0)

    def merit(clock: Clock) -> tuple[bool, ...]:
        first = next(iter(clock.values()))
        part = part_named(table.headers[first])
        whole = not mostly(table, first, re.compile(r"\d{4}\.\d*[1-9]\d*"))
        fine = told_apart(table, clock) > 0.6 * most
        return fine, whole, part == "date", table.holds(first, Kind.DATE), bool(part)

    return max(clocks, key=merit, default={})


def tells_time(table: Table, index: int) -> bool:
    """Whether a column holds dates or years: by its cells, its name, or its ticking."""
    name, sample = table.headers[index], table.samples[index]
    # A name is enough, so that dates in a form not known are reported, not dropped.
    if table.holds(index, Kind.DATE) or part_named(name) == "date":
        return bool(sample)
    if len(table.names) == 1 or BOOKKEEPING.fullmatch(stem(name)):
        return False
    if part_named(name) == "year":
        return bool(sample)
    if part_named(name) or stem(name).endswith(("date", "time")):
        if are_days_and_minutes(sample):
            return True
        stamps = mostly(table, index, STAMP) or mostly(table, index, _WITH_YEAR)
        sure = part_named(name) not in (None, "hour")  # But a run time may be 1950.
        return stamps and (sure or len(sample[0]) > 7 or ticks(sample))
    if not (ticks(sample) or mostly(table, index, COMPACT)):
        return False
    numeric = [i for i in range(len(table.names)) if table.holds(i, Kind.NUMBER)]
    leads = all(len(set(table.samples[i])) == 1 for i in numeric if i < index)
    if len(set(sample)) < len(sample) and len(extend(table, {"year": index}, [])) > 1:
        return mostly(table, index, YEAR)  # With its finer parts, it ticks.
    # Under some other name, 2000, 2005, 2010 are more likely measurements.
    other = name and mostly(table, index, YEAR) and not counts_by_one(sample)
    long = len(sample[0]) > (7 if name else 4)
    likely = (leads and not other) or long or may_name(name, "date", "year")
    return likely and len(numeric) > 1 and len(set(sample)) > 1

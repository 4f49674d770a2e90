"""Numbers and lists as they read in a sentence."""

import datetime as dt
from collections.abc import Sequence


def figure(value: float) -> str:
    """Two decimals at most, or two significant digits where that would show a false zero."""
    if 1e-9 < abs(value) < 0.01:
        return f"{value:.2g}"
    return f"{round(value, 2) + 0.0:,.2f}".rstrip("0").rstrip(".")


def amount(value: float, unit: str) -> str:
    return f"{figure(value)} {unit}".rstrip()


def counted(count: float, noun: str) -> str:
    return f"{figure(count)} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], most: int = 8) -> str:
    """ "A, B and C", shortened to "A, B and 5 more" past `most` items."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    if len(items) > 1:
        return f"{', '.join(items[:-1])} and {items[-1]}"
    return "".join(items)


def moment(hour: float, start: dt.date | None) -> str:
    """A clock hour, as in "Tue 9 Mar at 14:30", or "day 9 at 14:30" without a date for day 1."""
    days, minutes = divmod(round(3600 * hour) // 60, 24 * 60)
    day = f"day {days + 1:,}"
    if start and 0 < start.toordinal() + days <= dt.date.max.toordinal():
        date = start + dt.timedelta(days)
        day = f"{date:%a} {date.day} {date:%b}"
    return f"{day} at {minutes // 60:02}:{minutes % 60:02}"


def day_or_moment(hour: float, start: dt.date | None) -> str:
    """A clock hour from which something holds: only its day, if it is that day's first."""
    return moment(hour, start).removesuffix(" at 00:00")

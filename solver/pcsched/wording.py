"""Numbers and lists as they read in a sentence."""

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

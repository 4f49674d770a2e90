"""The phrases that conflicts share, in the words of orders or of units."""

import numpy as np

from pcsched.model.arrays import SLOTS, Arrays
from pcsched.model.domains import Domains
from pcsched.model.rules import Rule, rules_of
from pcsched.model.types import Ints
from pcsched.wording import amount, counted, figure, listed


def short(arrays: Arrays, limit: int, needed: float) -> str:
    name, label, unit = arrays.limit_names[limit]
    available = arrays.available[limit]
    what = f"{figure(needed)} slots" if limit == SLOTS else f"{amount(needed, unit)} of {label}"
    return (
        f"at least {what}, and {name} allows only {amount(available, unit)}: "
        f"{amount(needed - available, unit)} short."
    )


def job_names(arrays: Arrays, operations: Ints) -> str:
    return listed(list(dict.fromkeys(arrays.names[operation] for operation in operations)))


def line_names(arrays: Arrays, lines: Ints) -> str:
    return listed([arrays.work.lines[line] for line in lines]) if arrays.work.lines else "the line"


def required(arrays: Arrays, domains: Domains) -> str:
    """All that must be made, to begin a sentence."""
    count = counted(domains.least.sum(), "unit")
    if arrays.work.has_orders:
        count = counted(len(np.unique(arrays.work.row[domains.least > 0])), "order")
    return f"The {count} that must be made ({sources(arrays)})"


def sources(arrays: Arrays) -> str:
    return ", ".join(_requiring_rules(arrays))


def rules_in_force(arrays: Arrays) -> list[str]:
    rules = ["the firm orders" if rule == "Firm" else rule for rule in _requiring_rules(arrays)]
    if arrays.min_distinct:
        rules.append(f"MinDistinct ({arrays.min_distinct})")
    if not arrays.allow_returns:
        rules.append("the deadlines with AllowReturns FALSE")
        if arrays.line_count > 1:
            rules.append(f"the hours of {line_names(arrays, np.unique(arrays.line))}")
            counts = arrays.work.tool_count
            shared = np.bincount(arrays.work.tool + 1, arrays.is_last, len(counts) + 1)[1:] > counts
            if tools := [arrays.work.tools[tool] for tool in np.flatnonzero(shared)]:
                rules.append(f"the shared tool{'s' * (len(tools) > 1)} {listed(tools)}")
        kinds = rules_of(arrays)
        rules += ["the crews"] * (Rule.CREWS in kinds) + ["Deliveries"] * (Rule.COMPONENTS in kinds)
    for limit in arrays.limited:
        name, _, unit = arrays.limit_names[limit]
        rules.append(f"{name} ({amount(arrays.available[limit], unit)})")
    return rules


def _requiring_rules(arrays: Arrays) -> list[str]:
    rules = {
        "Firm" if arrays.work.has_orders else "Min units": arrays.min_units.any(),
        "Frozen": len(arrays.frozen) > len(arrays.running),
        "Running on": len(arrays.running),
        "After": len(arrays.later),
    }
    return [rule for rule, is_set in rules.items() if is_set]

"""Why there is no plan: the rules that conflict, and by how much."""

import graphlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pcsched.bound.changeovers import quickest_entry
from pcsched.bound.relaxation import Relaxation
from pcsched.model.arrays import LABOUR, SLOTS, Arrays
from pcsched.model.reach import OVERRUN, Reach
from pcsched.model.types import Bools, Ints
from pcsched.scoring.plan import build_plan
from pcsched.wording import amount, counted, figure, listed

_MOST_REASONS = 10


def plain_conflicts(arrays: Arrays, reach: Reach) -> list[str]:
    """Conflicts that simple arithmetic proves. Empty does not mean that a plan exists."""
    for check in (_cycles, _frozen, _firm_orders, _unmakeable, _overbooked, _variety):
        if reasons := list(check(arrays, reach)):
            return reasons[:_MOST_REASONS]
    return []


def joint_conflict(arrays: Arrays, reach: Reach, seconds: float) -> list[str]:
    """For a problem that is proven to have no plan, though no one rule is to blame."""
    reasons = [f"No plan can meet all of these together: {listed(_rules_in_force(arrays), 20)}."]
    # One unit of each product is all that any rule can ask for, beyond the required ones.
    single = np.minimum(arrays.max_units, np.maximum(reach.least, 1)) * ~reach.circular
    for limit in arrays.limited[:_MOST_REASONS]:
        lifted = np.where(np.arange(len(arrays.available)) == limit, np.inf, arrays.available)
        relaxation = Relaxation(
            replace(arrays, available=lifted), replace(reach, most=single.astype(np.int64)), 0
        )
        needed = relaxation.least_use(limit, seconds / len(arrays.limited))
        if arrays.ceiling[limit] < needed < np.inf:
            reasons.append(f"To keep the other rules, a plan needs {_short(arrays, limit, needed)}")
    return reasons


def cycle_among(arrays: Arrays, products: Bools) -> str:
    """One cycle of After among these products, as "A after B after A"; empty if there is none."""
    sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    inside = products[arrays.earlier] & products[arrays.later]
    for earlier, later in zip(arrays.earlier[inside], arrays.later[inside], strict=True):
        sorter.add(arrays.names[earlier], arrays.names[later])
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        return " after ".join(error.args[1])
    return ""


def _cycles(arrays: Arrays, reach: Reach) -> Iterator[str]:
    if cycle := cycle_among(arrays, reach.circular & (reach.least > 0)):
        yield (
            f"After runs in a cycle ({cycle}), so none of these products can start, "
            "but the plan must make them."
        )


def _frozen(arrays: Arrays, reach: Reach) -> Iterator[str]:
    if not len(arrays.frozen):
        return
    start = build_plan(arrays, arrays.frozen)
    if start.cut:
        yield f"The Frozen start does not fit the limits. {start.cut}"
    for violation in start.violations:
        if violation.startswith(("Max units", "After", "AllowReturns")):
            yield f"The Frozen start breaks {violation}"
    units = np.bincount(arrays.frozen, minlength=arrays.size)
    stuck = (units[arrays.later] > 0) & (units < arrays.min_units)[arrays.earlier]
    for earlier, later in zip(arrays.earlier[stuck], arrays.later[stuck], strict=True):
        yield (
            f"{arrays.names[later]} is Frozen and comes After {arrays.names[earlier]}, whose Min "
            f"units is {arrays.min_units[earlier]:.0f}, but Frozen holds {units[earlier]} of it."
        )


def _firm_orders(arrays: Arrays, reach: Reach) -> Iterator[str]:
    entry, required = quickest_entry(arrays), reach.least > 0
    changeover = max(float(entry.hours @ required) - entry.saving, 0)
    needed = arrays.use @ reach.least + changeover * arrays.changeover_use
    for limit in np.flatnonzero(needed > arrays.ceiling).tolist():
        yield (
            f"The {counted(reach.least.sum(), 'unit')} that must be made ({_sources(arrays)}) "
            f"would take {_short(arrays, limit, needed[limit])}"
        )


def _unmakeable(arrays: Arrays, reach: Reach) -> Iterator[str]:
    for product in np.flatnonzero(reach.least > arrays.max_units):
        followers = arrays.later[(arrays.earlier == product) & (reach.least[arrays.later] > 0)]
        yield (
            f"{_names(arrays, followers)} must be made, and After {arrays.names[product]}, "
            "but its Max units is 0."
        )
    finish = np.maximum(arrays.clock(arrays.ready + reach.least * arrays.labour), arrays.release)
    late = finish - (np.inf if arrays.allow_returns else arrays.last_accepted_hour)
    for product in np.flatnonzero((reach.least > 0) & (late > OVERRUN)):
        yield (
            f"{counted(reach.least[product], 'unit')} of {arrays.names[product]} must be made "
            f"({_sources(arrays)}), but even if made first the last is finished "
            f"{amount(late[product], 'h')} too late to be accepted, and AllowReturns is FALSE."
        )


def _overbooked(arrays: Arrays, reach: Reach) -> Iterator[str]:
    required = np.flatnonzero(reach.least)
    required = required[np.argsort(reach.cutoff[required], kind="stable")]
    entry = quickest_entry(arrays)
    needed = np.cumsum((reach.least * arrays.labour)[required])
    needed += np.maximum(np.cumsum(entry.hours[required]) - entry.saving, 0)
    excess = needed - reach.cutoff[required]
    if excess.max(initial=0) > OVERRUN:
        worst = excess.argmax()
        day = arrays.last_accepted_hour[required[worst]] / 24
        yield (
            f"{_names(arrays, required[: worst + 1])} must be made ({_sources(arrays)}) by the end "
            f"of day {figure(day)}, because AllowReturns is FALSE. That takes at least "
            f"{amount(needed[worst], 'h')}, but the line works only "
            f"{amount(reach.cutoff[required[worst]], 'h')} by then."
        )


def _variety(arrays: Arrays, reach: Reach) -> Iterator[str]:
    wanted = arrays.min_distinct
    candidates = np.flatnonzero((arrays.max_units > 0) & ~reach.circular)
    entry = quickest_entry(arrays)
    for limit in arrays.limited if len(candidates) >= wanted else ():
        each = (arrays.use[limit] + arrays.changeover_use[limit] * entry.hours)[candidates]
        needed = np.sort(each)[:wanted].sum() - arrays.changeover_use[limit] * entry.saving
        if needed > arrays.ceiling[limit]:
            kind = {LABOUR: "quickest", SLOTS: "different"}.get(limit, "least demanding")
            yield (
                f"MinDistinct is {wanted}, but one unit each of the {wanted} {kind} products "
                f"would take {_short(arrays, limit, needed)}"
            )
            return
    if (possible := int(np.count_nonzero(reach.most))) < wanted:
        reason = f"MinDistinct is {wanted}, but only {counted(possible, 'product')} can be made."
        if possible < arrays.size:
            reason += (
                f" Max units, After, the limits or the deadlines rule out "
                f"{_names(arrays, np.flatnonzero(reach.most == 0))}."
            )
        yield reason
        if cycle := cycle_among(arrays, reach.circular):
            yield f"After runs in a cycle: {cycle}."


def _short(arrays: Arrays, limit: int, needed: float) -> str:
    name, label, unit = arrays.limit_names[limit]
    available = arrays.available[limit]
    what = f"{figure(needed)} slots" if limit == SLOTS else f"{amount(needed, unit)} of {label}"
    return (
        f"at least {what}, and {name} allows only {amount(available, unit)}: "
        f"{amount(needed - available, unit)} short."
    )


def _names(arrays: Arrays, products: Ints) -> str:
    return listed([arrays.names[product] for product in products])


def _requiring_rules(arrays: Arrays) -> list[str]:
    rules = {
        "Min units": arrays.min_units.any(),
        "Frozen": len(arrays.frozen),
        "After": len(arrays.later),
    }
    return [rule for rule, is_set in rules.items() if is_set]


def _sources(arrays: Arrays) -> str:
    return ", ".join(_requiring_rules(arrays))


def _rules_in_force(arrays: Arrays) -> list[str]:
    rules = _requiring_rules(arrays)
    if arrays.min_distinct:
        rules.append(f"MinDistinct ({arrays.min_distinct})")
    if not arrays.allow_returns:
        rules.append("the deadlines with AllowReturns FALSE")
    for limit in arrays.limited:
        name, _, unit = arrays.limit_names[limit]
        rules.append(f"{name} ({amount(arrays.available[limit], unit)})")
    return rules

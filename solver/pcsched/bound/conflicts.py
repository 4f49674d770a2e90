"""Why there is no plan: the rules that conflict, and by how much."""

import graphlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pcsched.bound import effort
from pcsched.bound.changeovers import product_entries
from pcsched.bound.exhaustive import enumerate_plans
from pcsched.bound.lateness import too_late
from pcsched.bound.relaxation import Relaxation
from pcsched.bound.sentences import job_names, required, rules_in_force, short
from pcsched.model.arrays import LABOUR, SLOTS, Arrays
from pcsched.model.domains import Domains
from pcsched.model.fields import FITNESS
from pcsched.model.types import Bools, Floats, Ints
from pcsched.scoring.plan import build_plan
from pcsched.wording import counted, listed

_MOST_REASONS = 10


def plain_conflicts(arrays: Arrays, domains: Domains) -> list[str]:
    """Conflicts that simple arithmetic proves. Empty does not mean that a plan exists."""
    for check in (_cycles, _frozen, _firm_orders, _unmakeable, too_late, _variety):
        if reasons := list(check(arrays, domains)):
            return reasons[:_MOST_REASONS]
    return []


def joint_conflict(arrays: Arrays, domains: Domains, seconds: float) -> list[str]:
    """For a problem that is proven to have no plan, though no one rule is to blame."""
    reasons = [f"No plan can meet all of these together: {listed(rules_in_force(arrays), 20)}."]
    # One unit of each product is all that any rule can ask for, beyond the required ones.
    single = np.minimum(arrays.max_units, np.maximum(domains.least, 1)) * ~domains.circular
    for limit in arrays.limited[:_MOST_REASONS]:
        lifted = np.where(np.arange(len(arrays.available)) == limit, np.inf, arrays.available)
        relaxation = Relaxation(
            replace(arrays, available=lifted), replace(domains, most=single.astype(np.int64)), 0
        )
        needed = relaxation.least_use(limit, seconds / len(arrays.limited))
        if arrays.ceiling[limit] < needed < np.inf:
            reasons.append(f"To keep the other rules, a plan needs {short(arrays, limit, needed)}")
    return [*reasons, *_tools_at_fault(arrays, domains)]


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


def _cycles(arrays: Arrays, domains: Domains) -> Iterator[str]:
    if cycle := cycle_among(arrays, domains.circular & (domains.least > 0)):
        yield (
            f"After runs in a cycle ({cycle}), so none of these products can start, "
            "but the plan must make them."
        )


def _frozen(arrays: Arrays, domains: Domains) -> Iterator[str]:
    if not len(arrays.frozen):
        return
    start = build_plan(arrays, arrays.frozen)
    typed = len(arrays.frozen) > len(arrays.running)
    what = "The Frozen start" if typed else "The work under way (Running on)"
    if start.cut:
        yield f"{what} does not fit the limits. {start.cut}"
    for violation in start.violations:
        if violation.startswith(("Max units", "After", "AllowReturns")):
            yield f"{what} breaks {violation}"
    units = np.bincount(arrays.operation[arrays.frozen], minlength=arrays.size)
    stuck = (units[arrays.later] > 0) & (units < arrays.min_units)[arrays.earlier]
    stuck &= not arrays.work.has_orders  # a violation has said it
    for earlier, later in zip(arrays.earlier[stuck], arrays.later[stuck], strict=True):
        yield (
            f"{arrays.names[later]} is Frozen and comes After {arrays.names[earlier]}, whose Min "
            f"units is {arrays.min_units[earlier]:.0f}, but Frozen holds {units[earlier]} of it."
        )


def _firm_orders(arrays: Arrays, domains: Domains) -> Iterator[str]:
    if not len(arrays.limited) or not domains.least.any():
        return
    entry, saving = _entries(arrays)
    changeover = max(entry[np.unique(arrays.work.product[domains.least > 0])].sum() - saving, 0)
    needed = arrays.use @ domains.least + changeover * arrays.changeover_use
    for limit in np.flatnonzero(needed > arrays.ceiling).tolist():
        yield f"{required(arrays, domains)} would take {short(arrays, limit, needed[limit])}"


def _unmakeable(arrays: Arrays, domains: Domains) -> Iterator[str]:
    for product in np.flatnonzero(domains.least > arrays.max_units):
        followers = arrays.later[(arrays.earlier == product) & (domains.least[arrays.later] > 0)]
        yield (
            f"{job_names(arrays, followers)} must be made, and After {arrays.names[product]}, "
            "but its Max units is 0."
        )


def _variety(arrays: Arrays, domains: Domains) -> Iterator[str]:
    wanted, product = arrays.min_distinct, arrays.work.product
    if not wanted:
        return
    candidates = np.flatnonzero((arrays.max_units > 0) & ~domains.circular & arrays.is_last)
    for limit in arrays.limited if len(set(product[candidates])) >= wanted else ():
        entry, saving = _entries(arrays)
        jobs = np.add.reduceat(arrays.use[limit], arrays.work.first[:-1])
        jobs = jobs[arrays.work.job[candidates]]
        each = _least_by_product(arrays, candidates, jobs) + arrays.changeover_use[limit] * entry
        needed = np.sort(each)[:wanted].sum() - arrays.changeover_use[limit] * saving
        if needed > arrays.ceiling[limit]:
            kind = {LABOUR: "quickest", SLOTS: "different"}.get(limit, "least demanding")
            yield (
                f"MinDistinct is {wanted}, but one {'job' if arrays.work.has_orders else 'unit'} "
                f"each of the {wanted} {kind} products would take {short(arrays, limit, needed)}"
            )
            return
    if (possible := len(set(product[domains.most > 0]))) < wanted:
        reason = f"MinDistinct is {wanted}, but only {counted(possible, 'product')} can be made."
        if arrays.objective != FITNESS:
            reason += f' The objective "{arrays.objective}" makes only what is firm.'
        elif not domains.most.all():
            rules = "After" if arrays.work.has_orders else "Max units, After"
            out = job_names(arrays, np.flatnonzero(domains.most == 0))
            reason += f" {rules}, the limits or the deadlines rule out {out}."
        elif arrays.work.has_orders:
            reason += " No other product has an order with anything left to make."
        yield reason
        if cycle := cycle_among(arrays, domains.circular):
            yield f"After runs in a cycle: {cycle}."


def _tools_at_fault(arrays: Arrays, domains: Domains) -> Iterator[str]:
    """In a small problem, each tool without which there would be a plan."""
    if arrays.line_count == 1 or arrays.allow_returns:
        return
    for tool in np.unique(arrays.tool[(arrays.tool >= 0) & (domains.most > 0)]).tolist():
        freed = replace(arrays, tool=np.where(arrays.tool == tool, -1, arrays.tool))
        found = enumerate_plans(freed, domains, effort.RECURSION_RATE / 2, bool, trade_offs=False)
        if found is None:
            return
        if len(found.fitness):
            users = job_names(arrays, np.flatnonzero(arrays.tool == tool))
            yield (
                f"There would be a plan if {users} did not have to take turns with the tool "
                f"{arrays.work.tools[tool]}."
            )


def _entries(arrays: Arrays) -> tuple[Floats, float]:
    """Each product's quickest changeover on any line, and the most that going first saves."""
    entries = product_entries(arrays)
    entry = _least_by_product(arrays, arrays.operation[entries.gene], entries.hours)
    return np.where(np.isinf(entry), 0, entry), float(entries.saving.sum())


def _least_by_product(arrays: Arrays, operations: Ints, values: Floats) -> Floats:
    least = np.full(len(arrays.labels.products), np.inf)
    np.minimum.at(least, arrays.work.product[operations], values)
    return least

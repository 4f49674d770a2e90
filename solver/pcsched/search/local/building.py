"""From a problem's arrays to the search's tables."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from pcsched.bound.relaxation import Prices
from pcsched.compiler import Records
from pcsched.decoder.records import Shop
from pcsched.decoder.shop import new_floor, shop_of
from pcsched.model.arrays import Arrays
from pcsched.model.demands import COMPONENT, CONSUMED, demands_of
from pcsched.model.domains import Domains
from pcsched.model.fields import FITNESS, MAKESPAN
from pcsched.model.rules import Rule, rules_of
from pcsched.model.types import Floats, Ints
from pcsched.scoring.moves import DROPPED
from pcsched.scoring.pins import certain_delays
from pcsched.search.local import appraise
from pcsched.search.local.state import BY_DEMAND
from pcsched.search.local.tables import Operation, Rules, SearchGene, SearchLine, Tables
from pcsched.search.tuning import TUNING


def build_tables(arrays: Arrays, domains: Domains, prices: Prices) -> Tables:
    shop, operations = shop_of(arrays), _operations(arrays, domains, prices)
    earlier, later = arrays.links
    arcs = _lists(np.append(2 * later, 2 * earlier + 1), np.append(earlier, later), 2 * arrays.size)
    held = arrays.held.possible[::-1] if arrays.held else later[:0]
    homes = _lists(held, np.arange(len(held))[::-1], len(shop.genes) if arrays.held else 0)
    by_job = np.zeros((arrays.size, len(arrays.limited)))
    np.add.at(by_job, arrays.work.first[arrays.work.job], arrays.fixed_use[arrays.limited].T)
    shared: dict[str, Any] = {field.name: getattr(shop, field.name) for field in fields(shop)}
    genes, lines = _genes(arrays, shop, operations, arcs[0]), _lines(arrays, shop)
    listed = Rule.CREWS in rules_of(arrays) or genes["record_size"].max() > TUNING.largest_record
    if listed:
        genes["chains"], genes["record_size"] = BY_DEMAND, 0
    shared |= {"genes": genes, "lines": lines}
    return Tables(
        **shared,
        operations=operations,
        rules=_rules(arrays, prices, operations, genes, listed),
        twins=np.argsort(operations["twin"]),
        use=np.vstack([by_job, arrays.hourly_use[arrays.limited].T]).copy(),
        ceiling=arrays.ceiling[arrays.limited],
        arc_start=arcs[0],
        arcs=arcs[1],
        home_start=homes[0],
        homes=homes[1],
        candidates=_candidates(arrays, operations),
    )


def uncounted(arrays: Arrays) -> float:
    """The kernel leaves out the part of the count of moves that is the same for every plan."""
    return DROPPED * len(arrays.held.operations) if arrays.held else 0.0


def with_target(tables: Tables, arrays: Arrays, hour: float) -> Tables:
    """The annealer seeks an early end by making every job due at about the best end so far."""
    genes, operations = tables.genes.copy(), tables.operations.copy()
    due = np.where(arrays.is_last, hour - arrays.wait, np.inf)
    operations["due"] = np.minimum(due, operations["cutoff"])
    genes["due"] = arrays.worked(operations["due"][arrays.operation], arrays.line)
    return replace(tables, genes=genes, operations=operations)


def with_flow_cost(tables: Tables, cost: float) -> Tables:
    """Each hour of each job's finish costs this much, and nothing else but the fitness counts."""
    rules, lines = tables.rules.copy(), tables.lines.copy()
    rules["flow_cost"], rules["margin"] = cost, cost * 24 * TUNING.margin_days
    for name in ("work_cost", "switch_cost"):
        lines[name] *= not rules[0].makespan
    return replace(tables, rules=rules, lines=lines)


def _lists(owners: Ints, items: Ints, count: int) -> tuple[Ints, Ints]:
    order = np.argsort(owners, kind="stable")
    return np.searchsorted(owners[order], np.arange(count + 1)), items[order]


def _genes(
    arrays: Arrays, shop: Shop, operations: Records[Operation], arc_start: Ints
) -> Records[SearchGene]:
    times = {
        name: arrays.worked(operations[name][arrays.operation], arrays.line)
        for name in ("due", "returns", "cutoff")
    }
    ready = arrays.worked(shop.genes["release"], arrays.line)
    astray = False if arrays.work.pins is None else arrays.work.pins.astray
    pinned = np.isfinite(operations["pin"][arrays.operation]) | astray
    operation, own, demands = arrays.operation, shop.genes, shop.demands
    ends_job, followers = arrays.is_last[operation], arc_start[2 * operation + 1]
    in_after = np.isin(operation, arrays.later) | (
        np.isin(operation, arrays.earlier) & (own["step"] == 0)
    )
    is_fixed = np.isin(operation, arrays.operation[arrays.frozen]) | pinned
    has_needs = (own["end_demand"] > own["first_demand"]) | (own["crewed"] > 0)
    held = (shop.resources["end"] - shop.resources["first"])[demands["resource"]]
    sizes = np.cumsum(np.append(0, np.where(demands["use"] == CONSUMED, 1, held)))
    return SearchGene.array(
        len(own),
        own,
        ready=ready,
        pinned=pinned,
        astray=astray,
        ends_job=ends_job,
        simple=~(in_after | is_fixed | has_needs) & np.isinf(times["cutoff"]),
        tied=np.isin(operation, arrays.links),
        end_link=np.where(own["step"], own["first_link"], own["end_link"]),
        first_follower=followers,
        end_follower=np.where(ends_job, arc_start[2 * operation + 2], followers),
        soonest=np.maximum(own["release"], arrays.earliest[operation]),
        chains=BY_DEMAND + own["end_demand"] - own["first_demand"],
        record_size=sizes[own["end_demand"]] - sizes[own["first_demand"]],
        **times,
    )


def _operations(arrays: Arrays, domains: Domains, prices: Prices) -> Records[Operation]:
    def by_job(values: Floats) -> Floats:
        return np.bincount(arrays.work.first[arrays.work.job], values, arrays.size).astype(float)

    earns = arrays.objective == FITNESS
    points = arrays.points * arrays.share * earns
    daily_loss = arrays.weight * arrays.price * arrays.late_penalty
    if not earns:
        daily_loss = 24.0 * np.where(arrays.objective == MAKESPAN, arrays.is_last, arrays.priority)
    pins, delays = arrays.work.pins, certain_delays(arrays) * (domains.least > 0)
    _, kind = np.unique([arrays.work.product, arrays.work.step], axis=1, return_inverse=True)
    twins = np.lexsort((arrays.deadline[arrays.last_step], kind))
    return Operation.array(
        arrays.size,
        first_gene=arrays.work.first_mode[:-1],
        end_gene=arrays.work.first_mode[1:],
        is_last=arrays.is_last,
        first_twin=np.searchsorted(kind[twins], kind),
        end_twin=np.searchsorted(kind[twins], kind, "right"),
        twin=np.argsort(twins),
        held=np.bincount(arrays.held.operations, minlength=arrays.size) if arrays.held else 0,
        pin=np.inf if pins is None else pins.start + delays,
        keepable=delays == 0,
        steps=by_job(np.ones(arrays.size)),
        least=domains.least,
        most=domains.most,
        value=by_job(arrays.fitness(arrays.price - arrays.cost, points) * earns),
        shadow_cost=by_job(prices.unit),
        points=by_job(points),
        due=arrays.due,
        returns=arrays.last_accepted_hour if earns else np.inf,
        cutoff=np.inf if arrays.allow_returns else arrays.last_accepted_hour,
        worth=arrays.fitness(arrays.price, arrays.points * arrays.share),
        daily_loss=daily_loss,
        share=arrays.share * earns,
    )


def _lines(arrays: Arrays, shop: Shop) -> Records[SearchLine]:
    count = arrays.line_count
    rates = {FITNESS: arrays.weight * arrays.running_cost}
    costs = rates | {MAKESPAN: np.full(count, TUNING.makespan_hour_cost)}
    return SearchLine.array(
        count,
        shop.lines,
        ready=arrays.worked(arrays.free_from, np.arange(count)),
        pace=arrays.pace,
        work_cost=costs.get(arrays.objective, 0),
        switch_cost=costs.get(arrays.objective, 1),
        frozen=np.bincount(arrays.line[arrays.frozen], minlength=count),
    )


def _rules(
    arrays: Arrays,
    prices: Prices,
    operations: Records[Operation],
    genes: Records[SearchGene],
    listed: bool,
) -> Records[Rules]:
    earns, rules = arrays.objective == FITNESS, rules_of(arrays)
    whole_days, coupled = arrays.whole_days and earns, listed or rules not in appraise.WALK_SUPPORTS
    margin, kinds = 0.0, demands_of(arrays).kinds
    stocks, held = kinds.count(COMPONENT), len(new_floor(shop_of(arrays)).holdings)
    # Lateness then comes in steps, which rates per hour miss. Coupled lines try blind moves.
    if (Rule.CALENDARS in rules or whole_days) and not coupled:
        daily = operations["daily_loss"].max() + (1 - arrays.weight) * arrays.points_loss * earns
        margin = TUNING.margin_days * daily
    return Rules.array(
        1,
        points=arrays.points,
        points_loss=arrays.points_loss,
        points_weight=1 - arrays.weight,
        min_satisfaction=arrays.min_satisfaction,
        min_distinct=arrays.min_distinct,
        whole_days=whole_days,
        makespan=arrays.objective == MAKESPAN,
        hour_price=prices.changeover,
        frozen=len(arrays.frozen),
        held=arrays.held is not None,
        move_price=arrays.held.price if arrays.held else 0.0,
        allowance=arrays.held.allowance - uncounted(arrays) if arrays.held else np.inf,
        floor=arrays.held.floor if arrays.held else -np.inf,
        pinned=Rule.PINS in rules,
        coupled=coupled,
        listed=listed,
        routed=arrays.has_steps,
        grouped=arrays.changeovers.hours.shape[-1] > 1,
        setups=Rule.SETUPS in rules,
        margin=margin,
        step_hours=arrays.step_hours,
        longest_lag=arrays.last_wait.max(),
        bits=int(genes["chains"].max() - 1).bit_length(),
        record_size=genes["record_size"].max(),
        first_stock=len(kinds) - stocks,
        snapshot_every=max((held + stocks) // 8, 4),
        blind=TUNING.blind_listed if listed else TUNING.blind_moves,
        drift=2**31 if coupled else TUNING.drift,
        width=TUNING.relink_width,
        reach=TUNING.list_reach * (2 + arrays.line_count / 2),
        look_ahead=TUNING.look_ahead + arrays.line_count,
        patient_share=TUNING.patient_share,
        delay_share=TUNING.delay_share,
        spared_delay=TUNING.spared_steps[arrays.size > TUNING.swept_length] * arrays.step_hours,
    )


def _candidates(arrays: Arrays, operations: Records[Operation]) -> Ints:
    """Every job whose count is free; four times over if it nearly pays its shadow price."""
    free = (operations["most"] > operations["least"]) & (operations["steps"] > 0)
    value = np.bincount(arrays.work.job, arrays.value)[arrays.work.job]
    promising = value >= 0.7 * operations["shadow_cost"]
    return np.repeat(np.arange(arrays.size), free * (1 + 3 * promising))

"""Improving one child: the cooling schedule around the annealer, or a run of the tabu search.

Temperatures are in fitness, whose scale differs from problem to problem. So the schedule is set in
*flux*: what the accepted worsening moves give up, in temperatures per move tried. The temperature
is steered to meet it.
"""

import math
import time
from dataclasses import replace
from functools import cached_property

import numpy as np

from pcsched.bound.relaxation import Prices
from pcsched.clock import Stop
from pcsched.model.arrays import Arrays
from pcsched.model.domains import Domains
from pcsched.model.fields import FITNESS
from pcsched.model.rules import Rule, rules_of
from pcsched.model.types import Floats, Ints
from pcsched.search.dispatching import has_long_routes
from pcsched.search.local import tabu
from pcsched.search.local.anneal import anneal
from pcsched.search.local.building import build_tables, uncounted, with_target
from pcsched.search.local.graph import new_board
from pcsched.search.local.menu import menu_for
from pcsched.search.local.state import MOVES, State, new_state
from pcsched.search.local.tables import Tables
from pcsched.search.member import Member
from pcsched.search.tuning import TUNING


class Improver:
    """`speed` is about how many moves it tries in a second. The tabu search counts as plain."""

    def __init__(self, arrays: Arrays, domains: Domains, prices: Prices) -> None:
        self.arrays, self.tables = arrays, build_tables(arrays, domains, prices)
        self.domains, self.prices, self.rules = domains, prices, self.tables.rules[0]
        self.capacity = max(domains.longest, int(domains.least.sum())) * 5 // 4 + 4
        if arrays.work.has_orders:
            self.capacity = arrays.size + 1
        self.menu = menu_for(arrays, self.tables)
        self.scale = self._scale()
        typical = [arrays.labour.mean(), 1, arrays.points, 1, 1, arrays.labour.mean()]
        amounts = np.append(typical, arrays.use[arrays.limited].mean(axis=1))
        self.unit_penalties = self.scale / np.where(amounts > 0, amounts, 1)
        self.unit_penalties[MOVES] /= 100
        rules = rules_of(arrays)
        self.by_tabu = tabu.NEEDS in rules and rules in tabu.SUPPORTS
        coupled, routed = (
            bool(each) and not self.by_tabu for each in (self.rules.coupled, self.rules.routed)
        )
        self.speed = TUNING.moves_a_second[coupled + routed]
        self.style = TUNING.open_mix if len(self.tables.candidates) else TUNING.plain
        if routed:
            self.style = TUNING.long_routes if has_long_routes(arrays) else TUNING.short_routes
        if self.rules.listed:
            self.style, self.speed = TUNING.crewed, TUNING.moves_a_second[2]
        is_plain = not (routed or self.rules.pinned or len(self.tables.candidates))
        is_long = domains.least.sum() - len(arrays.frozen) > TUNING.swept_length
        self.sweeps = bool(self.rules.listed and is_plain and is_long)

    def effort(self, length: int) -> float:
        """The moves of a child with so many genes."""
        moves = self.style.moves_a_unit * max(length, 10.0)
        if self.style is TUNING.short_routes:
            moves *= min(max(length / TUNING.shop_length, 1), 4)
        return max(moves, TUNING.least_moves)

    def improve(self, member: Member, seed: int, effort: int, seconds: float, stop: Stop) -> Member:
        """Search within both `effort`, in moves, and `seconds`. Gives the best feasible plan that
        the search passed through, or else its last plan."""
        state = new_state(self.tables, self.capacity, seed)
        end = time.perf_counter() + seconds
        if effort and self.by_tabu:
            member = member._replace(genes=self._tabu(member.genes, seed, effort, end, stop))
        elif effort:
            first, share = self._rough_out(member, seed, effort, seconds, stop)
            state.status[0].fills = share > 0 or member.heat > TUNING.filling_heat
            first, left = first._replace(heat=min(first.heat, 1 - share)), 1 - share
            member = self._cool(state, first, math.ceil(left * effort), left * seconds, stop)
        genes, times = self.settle(state, member.genes)
        return member._replace(genes=genes, times=times)

    def timed(self, member: Member) -> Member:
        """As it is, with its genes' times."""
        return self.improve(member, seed=0, effort=0, seconds=0, stop=lambda: False)

    def filled(self, genes: Ints) -> Ints:
        """The plan with its crews given to whatever is ready, and each line in its order."""
        state = new_state(self.tables, self.capacity, 0)
        state.status[0].fills = True
        return self.anneal(self.tables, state, genes, 0, self.unit_penalties)[0]

    def rounds_a_step(self, length: int, effort: int, seconds: float) -> int:
        moves = int(min(effort, max(seconds, 0) * self.speed))
        most = TUNING.most_work_a_step // (length + 1)
        most = TUNING.most_coupled_rounds if self.rules.coupled else most
        return max(min(moves // (TUNING.steps * TUNING.round), most), 1)

    def anneal(
        self, tables: Tables, state: State, genes: Ints, rounds: int, least_penalties: Floats
    ) -> tuple[Ints, float]:
        """At the state's temperature. Gives the last plan, and what the moves gave up."""
        state.scratch[: len(genes)], state.status[0].length = genes, len(genes)
        given_up = anneal(tables, state, self.menu, rounds, least_penalties)
        return _sorted(state.scratch, state.keys, state.status[0].length), given_up

    def _cool(
        self, state: State, member: Member, effort: int, seconds: float, stop: Stop
    ) -> Member:
        genes, heat, tables, steps = member.genes, member.heat, self.tables, TUNING.steps
        status = state.status[0]
        status.best, status.most_moves = -np.inf, member.most_moves - uncounted(self.arrays)
        first = TUNING.first_penalty * self.unit_penalties
        state.penalties[:] = first if member.penalties is None else member.penalties
        temperatures = np.full(steps, self.style.first_temperature * self.scale)
        if member.temperatures is not None:
            temperatures = member.temperatures.copy()
        temperature, (hot, cold) = temperatures[int((1 - heat) * steps)], self.style.flux
        cold = max(cold * min(TUNING.short / (len(genes) + 1), 1), cold / 10, TUNING.least_flux)
        rounds = self.rounds_a_step(len(genes), effort, seconds)
        least = TUNING.least_penalty * self.unit_penalties
        started, tried, done = time.perf_counter(), 0, 0.0
        while done < 1 and not stop():
            if self.rules.makespan:
                if not tried:
                    genes, _ = self.anneal(tables, state, genes, 0, least)
                end = min(-status.best, status.end)
                tables = with_target(tables, self.arrays, end * (1 - self.style.makespan_lead))
            cooled = 1 - heat * (1 - done)
            temperatures[int(cooled * steps) :] = status.temperature = temperature
            status.leniency = TUNING.pin_leniency * (1 - cooled)
            status.price_share = member.price_share * (1 - cooled**2)
            genes, given_up = self.anneal(tables, state, genes, rounds, least)
            flux = given_up / (temperature * rounds * TUNING.round)
            wanted = hot * (cold / hot) ** cooled
            temperature *= min(max((wanted / (flux + 1e-9)) ** 0.3, 0.7), 1.15)
            temperature = min(temperature, TUNING.hottest * self.scale)
            tried += rounds * TUNING.round
            done = max(tried / effort, (time.perf_counter() - started) / max(seconds, 1e-6))
        if status.best > -np.inf:
            genes = _sorted(state.best, state.best_keys, status.best_length)
        return member._replace(genes=genes, temperatures=temperatures, penalties=state.penalties)

    def _rough_out(
        self, member: Member, seed: int, effort: int, seconds: float, stop: Stop
    ) -> tuple[Member, float]:
        """A quicker first stage for a listed plan, if it has one. Gives the share that it took."""
        if (share := member.spare_share) and self._spared:
            moves = int(share * effort * self._spared.speed / self.speed)
            return self._spared.improve(member, seed, moves, share * seconds, stop), share
        if not (self.sweeps and member.heat >= 1):
            return member, 0.0
        share = TUNING.sweep_share
        genes = self._sweep(member.genes, seed, int(share * effort), share * seconds, stop)
        return member._replace(genes=genes), share

    @cached_property
    def _spared(self) -> "Improver | None":
        """For the same plant, whose crews keep their hours but have people to spare."""
        if Rule.CREWS not in rules_of(self.arrays):
            return None
        crews = replace(self.arrays.crews, size=self.arrays.crews.size + np.inf)
        return Improver(replace(self.arrays, crews=crews), self.domains, self.prices)

    def _sweep(self, genes: Ints, seed: int, effort: int, seconds: float, stop: Stop) -> Ints:
        """Anneal a long list window by window, from its start."""
        state, width = new_state(self.tables, self.capacity, seed), TUNING.window * self.rules.reach
        status, least = state.status[0], TUNING.least_penalty * self.unit_penalties
        status.best, status.best_miss = np.inf, 0.0  # its last plan is the one that counts
        status.temperature = TUNING.sweep_temperature * self.scale
        state.penalties[:] = TUNING.first_penalty * self.unit_penalties
        started, tried, done = time.perf_counter(), 0, 0.0
        while done < 1 and not stop():
            end = self.rules.frozen + width / 2 + done * (len(genes) - self.rules.frozen)
            status.window_start, status.window_end = int(end - width), int(min(end, len(genes)))
            status.fills = True
            genes, _ = self.anneal(self.tables, state, genes, TUNING.sweep_rounds, least)
            tried += TUNING.sweep_rounds * TUNING.round
            done = max(tried / effort, (time.perf_counter() - started) / max(seconds, 1e-6))
        return genes

    def _tabu(self, genes: Ints, seed: int, effort: int, end: float, stop: Stop) -> Ints:
        board = new_board(self.tables, genes, TUNING.tenure, seed)
        left = 1 + TUNING.iterations_a_child * effort // int(self.effort(len(genes)))
        batch = 1 + TUNING.most_work_a_step // (len(genes) + 1)
        while left > 0 and tabu.search(self.tables, board, min(left, batch)):
            left = 0 if stop() or time.perf_counter() > end else left - batch
        frozen = self.arrays.frozen
        return np.append(frozen, board.best[~np.isin(board.best, frozen)])

    def settle(self, state: State, genes: Ints) -> tuple[Ints, Floats]:
        """The plan in the order in which its genes can begin, and those hours."""
        genes, _ = self.anneal(self.tables, state, genes, 0, self.unit_penalties)
        frozen = self.arrays.frozen
        if self.rules.coupled:
            times = np.sort(state.keys[: len(genes)]).clip(0)
            times[: len(frozen)] = state.slots["begin"][: len(frozen)][: len(genes)]
            return genes, times
        lanes, lines = state.lanes, self.arrays.line[genes]
        place = np.arange(len(genes)) - np.searchsorted(lines, lines) + lanes["head"][lines]
        free = self.arrays.clock(state.units["finish"][place], lines)
        times = np.maximum(free, self.tables.genes["release"][genes])
        for line in np.split(times, np.flatnonzero(np.diff(lines)) + 1):
            np.maximum.accumulate(line, out=line)  # an overrun sets the time back
        order = np.argsort(np.where(place + 1 < lanes["first"][lines], -1, times), kind="stable")
        genes, times = genes[order], times[order]
        genes[: len(frozen)] = frozen[: len(genes)]
        return genes, times

    def _scale(self) -> float:
        """A typical job's value, or else what being late by its own length would cost."""
        arrays, lines = self.arrays, self.tables.lines
        hours = np.median(arrays.changeovers.hours[:, :-1]) + np.median(arrays.changeovers.setup)
        changeover = lines["switch_cost"].mean() * hours
        if arrays.objective == FITNESS:
            return float(np.abs(arrays.value).mean() + changeover) or 1.0
        lateness = (arrays.priority * arrays.labour).mean() * lines["pace"].mean()
        return float(lateness + changeover) or 1.0


def _sorted(genes: Ints, keys: Floats, length: int) -> Ints:
    return genes[np.argsort(keys[:length], kind="stable")]

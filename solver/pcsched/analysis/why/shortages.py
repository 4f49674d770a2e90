"""What a plan's work loses by waiting for people and for components.

Each is measured by decoding the same genes as if there were no end to it.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from pcsched.analysis.why.findings import Hindrance
from pcsched.decoder import decode
from pcsched.model.arrays import Arrays
from pcsched.model.types import Floats, Ints
from pcsched.scoring.plan import Plan
from pcsched.wording import amount, day_or_moment

NO_CREW, NO_COMPONENT = "waits for a crew", "waits for a component"
_MOST_CREWS = 8
_DUST = 1e-6


class Shortages:
    """For one plan. A position is one of its genes."""

    def __init__(self, arrays: Arrays, genes: Ints, plan: Plan) -> None:
        self.arrays, self.genes, self.plan = arrays, genes, plan
        names = ("Setup crew", "Setup crew wait", "Crew", "Crew wait", "Component")
        *self._crews, self._component = (plan.schedule[name].tolist() for name in names)
        self._ready, self._stood, self._start, self._finish = (
            plan.schedule[name].to_numpy()
            for name in ("Component ready", "Component wait", "Start", "Finish")
        )

    def waits(self, position: int) -> Iterator[tuple[str, str, float]]:
        """The cause, the name and the hours of each that its line stands for."""
        setter, setting, crew, running = (column[position] for column in self._crews)
        stock = NO_COMPONENT, self._component[position], self._stood[position]
        each = (NO_CREW, setter, setting), (NO_CREW, crew, running), stock
        return (wait for wait in each if wait[2] > _DUST)

    def of(self, steps: list[int], ready: Floats) -> Iterator[Hindrance]:
        """For the job with these positions, last first. By position, its own job would let each
        gene begin when it is `ready`."""
        own: dict[str, float] = {}
        for cause, name, hours in (wait for at in steps for wait in self.waits(at)):
            own[name] = own.get(name, 0.0) + hours * (cause == NO_CREW)
        for crew, saved in self.saved_by_crew.items():
            words = f"work ahead of it waited for {crew}"
            if own.get(crew):
                words = f"it waited {amount(own[crew], 'h')} for {crew}"
            yield Hindrance(NO_CREW, crew, float(saved[steps[0]]), words)
        yield from self._lacks(steps, ready)

    def _lacks(self, steps: list[int], ready: Floats) -> Iterator[Hindrance]:
        """The component that it waits for longest gets all that the stock costs it."""
        waits = [(self._ready[at] - ready[at], at) for at in steps if self._is_starved(at)]
        waits = sorted((wait for wait in waits if wait[0] > _DUST), reverse=True)
        if (ahead := self._last_starved[steps[0]]) < 0 and not waits:
            return
        saved, who = self.saved_by_stock[steps[0]], "it" if waits else "work ahead of it"
        for hours, at in waits or [(0.0, ahead)]:
            words = f"{who} waited for {self._supply(at)}"
            yield Hindrance(
                NO_COMPONENT, self._component[at], max(hours, saved), words, saved >= hours
            )
            saved = 0.0

    def _is_starved(self, position: int) -> bool:
        """Whether it is put off for its component, or queues behind work that stood for that."""
        ahead = self._last_starved[position]
        is_behind = ahead >= 0 and self._component[ahead] == self._component[position]
        return self._is_put_off[position] or is_behind

    @cached_property
    def saved_by_crew(self) -> dict[str, Floats]:
        """For the crews that are waited for most: how much sooner each gene would finish."""
        crews, waited = self.arrays.crews, self.plan.crews["Waited"].to_numpy()
        return {
            crews.names[crew]: self._saved(replace(self.arrays, crews=replace(crews, ample=crew)))
            for crew in np.argsort(-waited, kind="stable")[:_MOST_CREWS].tolist()
            if waited[crew] > _DUST
        }

    @cached_property
    def saved_by_stock(self) -> Floats:
        """The same with all the components in stock, as one often hides the lack of another."""
        return self._saved(replace(self.arrays, stock=replace(self.arrays.stock, lead=0.0)))

    def _saved(self, eased: Arrays) -> Floats:
        return np.subtract(self._finish, decode(eased, self.genes).finish)

    def _supply(self, position: int) -> str:
        arrays, hour = self.arrays, self._ready[position]
        is_bought, date = hour >= arrays.stock.lead - _DUST, day_or_moment(hour, arrays.start_date)
        state = "which must be bought, and can be here on" if is_bought else "due on"
        return f"{self._component[position]}, {state} {date}"

    @cached_property
    def _is_put_off(self) -> list[bool]:
        """By position: whether its line stands for a component, or else makes less urgent work
        meanwhile, and turns to this as soon as the component is there."""
        arrays, found = self.arrays, (self._stood > _DUST).tolist()
        due = arrays.deadline[arrays.last_step[arrays.operation[self.genes]]].tolist()
        last: dict[int, tuple[float, float]] = {}
        for at, line in enumerate(arrays.line[self.genes].tolist()):
            start, latest = last.get(line, (-np.inf, -np.inf))
            found[at] |= bool(start < self._ready[at] and latest > due[at])
            last[line] = self._start[at], max(latest, due[at])
        return found

    @cached_property
    def _last_starved(self) -> list[int]:
        """By position: the last gene on its chain of waits whose line stands for a component, or
        else the last in the list; or -1."""
        found, on_chain, last = [], list[int](), -1
        for at, holder in enumerate((self.plan.schedule["Waited on"] - 1).tolist()):
            last = at if self._stood[at] > _DUST else last
            on_chain.append(at if last == at else on_chain[holder] if holder >= 0 else -1)
            found.append(last if on_chain[at] < 0 else on_chain[at])
        return found

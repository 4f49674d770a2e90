"""The model written out one gene at a time, sharing no code with the scorer under test."""

import itertools
import math
from types import SimpleNamespace

import pandas as pd

from tests.solver.plain_crews import PlainFloor, PlainMeans
from tests.solver.plain_pins import UNPINNED, plain_pins
from tests.solver.plain_work import (
    TINY,
    given,
    hour_of,
    plain_jobs,
    plain_lines,
    plain_running,
    records,
)


class PlainScorer:
    """Scores genes as they are typed: "job", or "job@line" where there are Lines."""

    def __init__(self, problem):
        self.problem = p = problem
        self.jobs, self.lines = plain_jobs(p), plain_lines(p)
        self.now = max(0, hour_of(p, p.now, 0, 0))
        self.means, running = PlainMeans(p, self.lines, self.now), plain_running(p)
        self.running = {line: name for line, (_, name) in running.items() if name}
        self.set_up = {line: row.get("Set up for") for line, row in self.lines.items()}
        self.set_up |= {line: product for line, (product, _) in running.items()}
        self.pins = plain_pins(p, self)
        self.free = {
            line: max(self.now, hour_of(p, row.get("Free from"), 0, 0))
            for line, row in self.lines.items()
        }
        products = records(p.products)
        self.family = {row["Product"]: row.get("Family") for row in products}
        table = pd.DataFrame() if p.changeovers is None else p.changeovers
        if list(table.columns) == ["From", "To", "Hours", "Line"]:
            self.switches = {
                (r.get("Line"), r["From"], r["To"]): r["Hours"] for r in records(table)
            }
        else:
            cells = table.stack().items()
            self.switches = {(None, *pair): v for pair, v in cells if given(v) is not None}
        limits = [p.labour_available, p.material_available, p.capital_available, p.slots]
        self.limits = [given(limit, math.inf) for limit in (*limits, *p.resources.values())]
        priced = any(row.get("Price") for row in products + records(p.orders))
        self.objective = p.objective or ("fitness" if priced or p.orders is None else "on time")

    def changeover(self, before, after, line=None):
        if before == after:
            return 0
        sources = ["Start"] if before is None else [before, self.family.get(before)]
        owners = [*self.lines[line]["names"], None] if line else [None]
        for key in itertools.product(owners, sources, [after, self.family.get(after)]):
            if key in self.switches:
                return self.switches[key]
        if before is None:
            return 0
        if self.family.get(before) and self.family[before] == self.family.get(after):
            return given(self.problem.family_changeover_hours, self.problem.changeover_hours)
        return self.problem.changeover_hours

    def next_step(self, name, made):
        """Which of the job's steps its next gene is. Without Orders each gene is a new unit."""
        return 0 if self.problem.orders is None else made.count(name)

    def __call__(self, genes):
        p = self.problem
        out = SimpleNamespace(genes=[], sequence=[], finish=[], changeovers=[], returned=0)
        out.used, out.profit, out.satisfaction, out.lateness = [0] * len(self.limits), 0, 0, 0
        out.delivered, out.first_with, out.astray, out.delays = [], {}, 0, []
        set_up, last_source = dict(self.set_up), {}
        free, floor, done = dict(self.free), PlainFloor(self.means), {}
        for gene in genes:
            name, line = gene.split("@") if "@" in gene else (gene, None)
            job, step = self.jobs[name], self.next_step(name, out.sequence)
            work, product = job.steps[step], job.product
            changeover, pieces = self.changeover(set_up[line], product["Product"], line), work.paid
            if line in last_source:
                changeover += work.setup[line] * (last_source[line] != work.source)
            else:
                changeover += work.setup[line] * (set_up[line] != product["Product"])
            hours = changeover + work.hours[line]
            rate = self.lines[line].get("Running cost", p.running_cost_per_hour)
            spend = product["Cost"] * pieces + rate * hours
            takes = [hours, product["Material"] * pieces, spend, 1]
            takes += [product.get(resource, 0) * pieces for resource in p.resources]
            totals = [a + b for a, b in zip(out.used, takes, strict=True)]
            if any(total > cap + TINY for total, cap in zip(totals, self.limits, strict=True)):
                break
            waits = [done.get(other, 0) for other in [*job.after, *[name] * (step > 0)]]
            waits += [job.release, self.now + job.lead]
            pin = self.pins.get((name, step), UNPINNED)
            ready = max(free[line], *waits, pin.earliest)
            start, finish = floor.run(job, work, line, ready, changeover)
            free[line] = finish
            if pin.start is not None:
                late = start - pin.start
                out.delays += [late] * (late > 1 / 60)
            out.astray += line not in (pin.lines or [line])
            set_up[line], last_source[line] = product["Product"], work.source
            done[name] = max(finish + work.wait, done.get(name, 0))
            out.first_with.setdefault(("line", line), (name, step, line))
            if job.tool and self.means.counts.get(job.tool, 1) == 1:
                out.first_with.setdefault(("tool", job.tool), (name, step, line))
            out.used, out.profit = totals, out.profit - spend
            if step == len(job.steps) - 1:
                self.deliver(job, finish + work.wait, out)
            out.genes.append(gene)
            out.sequence.append(name)
            out.finish.append(finish)
            out.changeovers.append(changeover)
        out.fitness = {
            "fitness": p.profit_weight * out.profit + (1 - p.profit_weight) * out.satisfaction,
            "on time": -out.lateness - sum(out.changeovers),
            "makespan": -max(out.finish + out.delivered, default=0),
        }[self.objective]
        out.broken = self.broken(out)
        return out

    def deliver(self, job, finish, out):
        p, late = self.problem, max(0, finish - job.due) / 24
        out.delivered.append(finish)
        out.lateness += job.priority * 24 * late
        late = math.ceil(late - TINY) if p.whole_days else late
        if late > job.return_after + TINY:
            out.returned += 1
        else:
            out.profit += job.price * job.quantity * (1 - job.penalty * job.priority * late)
            points = p.satisfaction_points - p.satisfaction_loss_per_day * late
            out.satisfaction += job.share * max(0, points)

    def broken(self, out):
        p, made, rules = self.problem, out.sequence, set()
        if len({self.jobs[name].product["Product"] for name in made}) < given(p.min_distinct, 0):
            rules.add("MinDistinct")
        if out.genes[: len(p.frozen)] != list(p.frozen):
            rules.add("Frozen")
        if out.returned and not p.allow_returns:
            rules.add("AllowReturns")
        if self.overtakes(out) or any(name not in made for name in self.running.values()):
            rules.add("Running on")
        for name, job in self.jobs.items():
            count = made.count(name)
            if count < job.least:
                rules.add("Min units" if p.orders is None else "Firm")
            if count > job.most * len(job.steps):
                rules.add("Max units")
            if 0 < count < len(job.steps):
                rules.add("Steps")
            for earlier in job.after if count else ():
                unfinished = made.count(earlier) < len(self.jobs[earlier].steps)
                if unfinished or earlier in made[made.index(name) :]:
                    rules.add("After")
        return rules

    def overtakes(self, out):
        """Whether a running step is on another line, or other work has its line or tool first."""
        for line, name in self.running.items():
            wanted = name, 0, line
            uses = [("line", line), ("tool", self.jobs[name].tool)]
            if any(out.first_with.get(each, wanted) != wanted for each in uses):
                return True
            if name in out.sequence and out.genes[out.sequence.index(name)] != f"{name}@{line}":
                return True
        return False

    def most_genes(self):
        """By job. `on time` and `makespan` make only what is firm, Frozen, running or pinned,
        or needed for that."""
        jobs = self.jobs
        if self.objective == "fitness":
            return {name: job.most * len(job.steps) for name, job in jobs.items()}
        frozen = [gene.split("@")[0] for gene in self.problem.frozen] + [*self.running.values()]
        frozen += self.wanted()
        most = {n: max(job.least, min(frozen.count(n), job.most)) for n, job in jobs.items()}
        for name in list(jobs) * len(jobs):
            for earlier in jobs[name].after if most[name] else ():
                most[earlier] = max(most[earlier], min(1, jobs[earlier].most))
        return {name: most[name] * len(job.steps) for name, job in jobs.items()}

    def wanted(self):
        """The pinned jobs, which are made even as quotes unless a limit could forbid that."""
        return [name for name, _ in self.pins if min(self.limits) == math.inf]

    def next_genes(self, made, most):
        for name, job in self.jobs.items():
            if made.count(name) < most[name]:
                for line in job.steps[self.next_step(name, made)].hours:
                    yield name if line is None else f"{name}@{line}"


def random_genes(problem, rng):
    """A chromosome that can be scored, though it may be cut or break rules."""
    scorer, genes = PlainScorer(problem), []
    if scorer.running and rng.random() < 0.7:
        genes = [f"{name}@{line}" for line, name in scorer.running.items()]
    most = {n: 3 if problem.orders is None else len(job.steps) for n, job in scorer.jobs.items()}
    while rng.random() < 0.96:
        choices = list(scorer.next_genes([gene.split("@")[0] for gene in genes], most))
        genes += [rng.choice(choices)] if choices else []
    return genes


def feasible_plans(problem):
    """Brute force: every feasible plan, scored."""
    scorer, stack, frozen = PlainScorer(problem), [[]], list(problem.frozen)
    most = scorer.most_genes()
    while stack:
        genes = stack.pop()
        if genes[: len(frozen)] != frozen[: len(genes)]:
            continue
        plan = scorer(genes)
        if len(plan.genes) < len(genes) or plan.broken & {"After", "AllowReturns"}:
            continue  # no further gene mends these
        if scorer.overtakes(plan):
            continue
        if not plan.broken:
            yield plan
        stack.extend([*genes, gene] for gene in scorer.next_genes(plan.sequence, most))


def optimum(problem):
    return max((plan.fitness for plan in feasible_plans(problem)), default=None)

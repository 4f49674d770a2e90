"""What PlanForRisk gains, and how the best plan changes with the random events."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import pcsched
from benchmarks.cases import read_book
from benchmarks.public_sets import order_acceptance
from pcsched import Plan, Problem, Settings, Variation

PADDINGS = (0.02, 0.03, 0.04, 0.06, 0.08)
PADDED_SECONDS = 4
PLANTS = ("sauces", "moulder", "joinery")
_JUDGE = Settings(seed=2024, generations=0), 20_000
"""Every plan is judged on replays of its own seed, which no search has seen."""
_ORDINARY = Settings(method="ga", generations=40)
_STUDY = Settings(method="ga", generations=10, population=2, plan_for_risk=True)
_SWINGS = (0.0, 0.05, 0.1, 0.2, 0.3)
_HOURS_BETWEEN_BREAKDOWNS = (0, 25, 10)


def target(data: Path) -> Iterator[str]:
    """Lines of Markdown."""
    yield from _against_padding(data)
    yield ""
    yield from _on_plants(data)


def _on_plants(data: Path) -> Iterator[str]:
    yield from _header("Plant", "Ordinary plan", "Its mean", "PlanForRisk", "Its mean", "Gain")
    for name in PLANTS:
        problem = read_book(data / "cases" / f"{name}.xlsx")
        figures = []
        for settings in (Settings(), Settings(plan_for_risk=True)):
            plan = pcsched.solve(problem, settings).plan
            assert plan is not None
            figures += [plan.fitness, _mean(problem, plan)]
        gain = (figures[3] - figures[1]) / abs(figures[1])
        yield _row([name, *(f"{each:,.1f}" for each in figures), f"{gain:+.1%}"])


def _against_padding(data: Path) -> Iterator[str]:
    yield from _header(
        "Case", "Ordinary plan", "Best padding", "Its mean", "PlanForRisk", "As planned", "Lead"
    )
    leads = []
    for path in sorted((data / "benchmarks" / "oas").glob("*_50orders_*")):
        problem = order_acceptance(path)
        result = pcsched.solve(problem, Settings(plan_for_risk=True))
        assert result.plan is not None
        assert result.safety is not None
        means = {padding: _mean(problem, _padded_plan(problem, padding)) for padding in PADDINGS}
        best, mean = max(means, key=means.__getitem__), _mean(problem, result.plan)
        leads.append(mean / means[best] - 1)
        figures = (f"{each:.1f}" for each in (means[best], mean, result.plan.fitness))
        name, ordinary = path.stem.split("_")[2], f"{result.safety.ordinary_mean:.1f}"
        yield _row([name, ordinary, f"{best:.0%}", *figures, f"{leads[-1]:+.2%}"])
    yield f"\nMean lead over the best padding {np.mean(leads):+.2%}, least {min(leads):+.2%}."


def study(data: Path) -> Iterator[str]:
    orders = order_acceptance(data / "benchmarks" / "oas" / "Dataslack_50orders_Tao5R5_1.txt")
    events = [(0.0, 0), *((swing, 100) for swing in _SWINGS)]
    yield from _study(orders, [*events, *((0.1, hours) for hours in _HOURS_BETWEEN_BREAKDOWNS)])
    yield ""
    moulder = read_book(data / "cases" / "moulder.xlsx")
    yield from _study(moulder, [(0.0, 0), (0.1, 100), (0.3, 100), (0.1, 25)])


def _study(problem: Problem, events: Sequence[tuple[float, int]]) -> Iterator[str]:
    yield from _header(
        *("Variation", "Breakdown every", "As planned", "Mean", "Ordinary plan's mean"),
        *("Jobs", "Late as planned", "Work (h)", "Changeovers (h)"),
    )
    ordinary = pcsched.solve(problem, _ORDINARY).plan
    assert ordinary is not None
    for swing, hours in events:
        variation = Variation(labour_variation=swing, breakdown_every_hours=hours)
        result = pcsched.solve(problem, _STUDY, start=ordinary.genes, variation=variation)
        assert result.plan is not None
        assert result.safety is not None
        plan, safety, schedule = result.plan, result.safety, result.plan.schedule
        scores = (f"{each:,.1f}" for each in (plan.fitness, safety.mean, safety.ordinary_mean))
        late = (schedule["Hours late"] > 0).sum()
        totals = (len(schedule), late, schedule["Labour"].sum(), schedule["Changeover"].sum())
        every = f"{hours} h" if hours else "never"
        yield _row([f"{swing:.0%}", every, *scores, *(f"{total:,.0f}" for total in totals)])


def _padded_plan(problem: Problem, padding: float) -> Plan:
    """The best plan when every labour and changeover time is longer by this share."""
    assert problem.changeovers is not None
    products = problem.products.assign(Labour=problem.products["Labour"] * (1 + padding))
    slower = problem.replace(products=products, changeovers=problem.changeovers * (1 + padding))
    plan = pcsched.solve(slower, Settings(method="ga", time_limit=PADDED_SECONDS)).plan
    assert plan is not None
    return plan


def _mean(problem: Problem, plan: Plan) -> float:
    settings, runs = _JUDGE
    replays = pcsched.risk(problem, plan, Variation(runs=runs), settings).replays
    return float(replays["Fitness"].mean())


def _header(*titles: str) -> Iterator[str]:
    yield _row(titles)
    yield "|---" * len(titles) + "|"


def _row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"

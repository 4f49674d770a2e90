"""The actions that answer a further question about the plan."""

from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace

import xlwings as xw

import pcsched
from pcsched import Explanation, Frontier, Plan, Result, Risk, Study, WhatIf
from pcsched.analysis.runs import cluster
from pcsched.result import OnProgress
from pcsched.wording import counted
from pcsched_xl import sheets
from pcsched_xl.actions.planning import found_text, searched, typed_plan, verdict
from pcsched_xl.actions.running import CLICK, Options, Outcome, reading
from pcsched_xl.sheets.risk import spread_text
from pcsched_xl.sheets.writing.style import two_places

_NONE_FOUND = "No plan that keeps every rule was found."
_SEARCH_SHARE = 0.8  # of the time limit, when Risk has to find a plan first


@dataclass(frozen=True)
class Replay:
    """`search` is there if the workbook had no plan. Without `risk`, it found none."""

    risk: Risk | None
    search: Result | None


def why(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[tuple[Plan, Explanation]]:
    """Explain the plan that is in the workbook."""
    with reading(book, options) as run:
        _, plan = typed_plan(book, run, options.genes)
        run = run.telling(plan)
        reasons = pcsched.explain(run.inputs.problem, plan)
        return run.outcome(
            (plan, reasons),
            verdict(plan),
            lambda to: sheets.write_why(to, run.inputs, plan, reasons),
        )


def whatif(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[WhatIf]:
    """Search again with each limit eased, and with more capacity."""
    with reading(book, options) as run, _executor(options) as executor:
        inputs = run.inputs
        found = pcsched.whatif(
            run.problem,
            inputs.settings,
            start=run.start,
            executor=executor,
            progress=progress,
            stop=options.stop,
        )
        return run.telling(found.base.plan).outcome(
            found,
            found_text(found.base),
            lambda to: sheets.write_whatif(to, inputs, found),
            ok=found.base.plan is not None,
        )


def frontier(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Frontier]:
    """Find the plans that trade one aim against another."""
    with reading(book, options) as run, _executor(options) as executor:
        inputs = run.inputs
        found = pcsched.frontier(
            run.problem,
            inputs.settings,
            start=run.start,
            executor=executor,
            progress=progress,
            stop=options.stop,
        )
        count = len(found.points)
        run = run.telling(found.points[0] if count else None)
        return run.outcome(
            found,
            f"The frontier has {counted(count, 'point')}." if count else _NONE_FOUND,
            lambda to: sheets.write_frontier(to, inputs, found),
            ok=count > 0,
        )


def risk(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Replay]:
    """Replay the workbook's plan. Without one, search first, within the same time limit."""
    with reading(book, options) as run, _executor(options) as executor:
        inputs, search = run.inputs, None
        problem, settings = inputs.problem, inputs.settings
        is_whole = run.start and len(run.start) == len(run.stored)
        plan = pcsched.score(problem, run.start) if is_whole else None
        if plan is None:
            share = replace(settings, time_limit=max(settings.time_limit * _SEARCH_SHARE, 0.01))
            search = searched(
                run,
                pcsched.solve(
                    run.problem,
                    share,
                    start=run.start,
                    progress=progress,
                    stop=options.stop,
                    variation=inputs.variation,
                ),
            )
            plan = search.value.plan
            if plan is None:
                nothing = Replay(None, search.value)
                return run.outcome(nothing, search.headline, search.write_sheets, ok=False)
            left = settings.time_limit - min(search.value.seconds, share.time_limit)
            settings = replace(settings, time_limit=max(left, 0.01))
        found = pcsched.risk(
            problem,
            plan,
            inputs.variation,
            settings,
            executor=executor,
            progress=progress,
            stop=options.stop,
        )

        def write(to: xw.Book) -> None:
            if search:
                search.write_sheets(to)
            sheets.write_risk(to, inputs, found)

        headline = f"{spread_text(found).capitalize()} in 8 replays of 10."
        return run.telling(plan).outcome(
            Replay(found, search.value if search else None), headline, write
        )


def study(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Study]:
    """Run the paper's method at each mutation and crossover rate."""
    with reading(book, options) as run, _executor(options) as executor:
        inputs = run.inputs
        found = pcsched.study(
            inputs.problem, inputs.settings, executor=executor, progress=progress, stop=options.stop
        )
        fitness = found.runs["Fitness"].dropna()
        made = len(fitness if found.interrupted else found.runs)
        headline = (
            f"In {counted(made, 'run')} of the paper's method, the mean fitness was "
            f"{two_places(fitness.mean())} and the best {two_places(fitness.max())}."
        )
        return run.outcome(
            found,
            _NONE_FOUND if fitness.empty else headline,
            lambda to: sheets.write_study(to, inputs, found),
            ok=not fitness.empty,
        )


def _executor(options: Options) -> AbstractContextManager[Executor | None]:
    return nullcontext() if options.cluster is None else cluster(options.cluster)

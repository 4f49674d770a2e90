"""Choose what a plant makes, on which line and in what order.

The names in `__all__` are the public surface. The modules behind them may change.
"""

from pcsched.analysis.easing import WhatIf, whatif
from pcsched.analysis.promises import Promise, earliest_date, quote_effects
from pcsched.analysis.rates import Study, study
from pcsched.analysis.remembering import remember
from pcsched.analysis.replanning import Replan, replan
from pcsched.analysis.replay import Risk, risk
from pcsched.analysis.trade_offs import Frontier, frontier
from pcsched.analysis.why import Explanation, explain
from pcsched.model.faults import Fault, InputError
from pcsched.model.last_plan import LastPlan
from pcsched.model.problem import Problem
from pcsched.model.settings import Settings, Variation
from pcsched.result import Progress, Result, Safety
from pcsched.scoring.plan import Plan, score
from pcsched.solving import solve, warm_up

__all__ = [
    "Explanation",
    "Fault",
    "Frontier",
    "InputError",
    "LastPlan",
    "Plan",
    "Problem",
    "Progress",
    "Promise",
    "Replan",
    "Result",
    "Risk",
    "Safety",
    "Settings",
    "Study",
    "Variation",
    "WhatIf",
    "earliest_date",
    "explain",
    "frontier",
    "quote_effects",
    "remember",
    "replan",
    "risk",
    "score",
    "solve",
    "study",
    "warm_up",
    "whatif",
]

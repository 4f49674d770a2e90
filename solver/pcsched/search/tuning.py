"""The constants that steer the search, each with its reason. None is for one kind of problem."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # The GA.
    crossover_rate: float = 0.8
    mutation_rate: float = 0.2
    most_members: int = 24
    moves_a_unit: int = 1500
    """A child's local search, for each gene of the plan."""
    moves_a_core_second_a_member: int = 200_000
    """Five million moves a second, with enough left for 25 children for each member."""
    coupled_cost: float = 4
    """How much longer a move takes where lines are coupled."""
    untimed_core_seconds: float = 6
    """With Generations set, the population is sized as if there were this much time."""
    early_generations: int = 12
    early_share: float = 0.03
    """The first generations breed from raw founders, with little local search. They give a plan at
    once, and stop at this share of the time."""
    early_effort: tuple[float, float] = (0.002, 0.3)
    """Their local search rises between these shares of a child's."""
    least_generations_for_early: int = 20
    """Generations beyond this many are spent on early ones."""
    founder_effort: float = 6
    founder_time_share: float = 0.85
    """Then each member is annealed from hot, for this many children's moves, within this time."""
    chained_effort: float = 0.01
    chained_time_share: float = 0.25
    """Where the annealer moves jobs with steps, a long anneal ends no better than a short one. So
    each gets this share of the moves, and many founders leave more of the time to crossover."""
    join_share: float = 0.5
    """A better plan from the bound or the workbook joins the population only now, so that the GA
    first finds its own way."""
    heat: tuple[float, float] = (0.15, 0.65)
    """A child is annealed over the last share of the cooling schedule, drawn from this range."""
    price_shares: tuple[float, ...] = (0.0, 0.8, 0.4)
    price_change_rate: float = 0.2
    """Shadow prices help where the mix is a knapsack, and hinder where the order matters most.
    A child mostly inherits its share, so the one that suits the problem spreads."""
    twin_distance: tuple[float, float] = (0.6, 0.05)
    """Plans that differ in a smaller share of their links are twins."""
    blend_rate: float = 0.5
    """The share of crossovers that blend the parents' times, where jobs have steps."""

    # The annealer.
    flux: tuple[float, float] = (0.02, 0.003)
    """Hot and cold: what the moves made for the worse give up, in temperatures per move tried."""
    chained_flux: tuple[float, float] = (0.05, 0.006)
    chained_temperature: float = 0.5
    spread: float = 1.2
    by_job_rate: float = 1
    children_a_member: float = 70
    chained_speed: float = 250_000
    steps: int = 40
    round: int = 200
    """Temperatures in a cooling schedule, and moves between two adjustments of the penalties."""
    most_work_a_step: int = 250_000
    """Rounds times genes. It keeps a step to some tens of milliseconds, so a stop is prompt."""
    first_temperature: float = 0.06
    least_penalty: float = 0.03
    first_penalty: float = 0.3
    """As shares of a typical job's value; a penalty is for passing a limit by a typical job."""
    pin_leniency: float = 0.8
    """While it is hot, the penalty for a missed pin is capped, so that work can pass a pinned step.
    The cap rises as it cools."""
    hottest: float = 1e3
    """Where no move makes a plan worse, the flux is never met and the heat would rise for ever."""
    drift: int = 150
    """Moves that gain nothing let a plan drift, but each costs time in proportion to its length.
    So in a plan k times as long as this, only one in k squared is made."""
    margin_days: float = 2
    """Where lateness comes in steps, an estimate may be too high by this many days of it."""
    blind_moves: int = 8
    """On coupled lines an estimate can miss a gain, so some moves are tried whatever it says:
    about this many in as many moves as the plan has genes."""
    focus: int = 16
    """Where jobs have steps, so many moves in 16 start from a gene that holds up a late job."""
    relinks: tuple[int, int] = (12, 2)
    """Relink moves to every five shifts where each job has changeovers of its own: if all are firm,
    and if the mix is open too. Fewer families get fewer."""
    relink_width: int = 16
    """The most units that a relink move looks at, for each end of its stretch."""
    makespan_lead: float = 0.03
    makespan_switch_cost: float = 0.2
    """Under `makespan` jobs are due this share before the best end, and changeovers cost a
    little, which leads across the many plans with the same end."""
    fewer_moves: tuple[float, float] = (0.3, 0.9)
    afresh_rate: float = 0.7
    """In a re-plan a child aims at a share of the best plan's moves, drawn from this range, and
    this share of them start from the earlier plan."""
    free_share: float = 0.4
    """The share of a re-plan's time that goes to the free plan."""

    hour_price: float = 0
    makespan_work_cost: float = 0.2
    short: int = 80
    urgency: float = 0.3
    fade: float = 2
    rule_noise: float = 0.5
    weighting: float = 0
    reorder_share: float = 0.5
    chained_heat: tuple[float, float] = (0.5, 1)
    runners: int = 5
    runners_weight: float = 2
    near_rate: float = 0.5
    near: float = 8
    p0: float = 2
    p1: float = 40
    p2: float = 10
    p3: float = 0.7
    p4: float = 24
    p5: float = 100
    p6: float = 60
    p7: float = 0
    p8: float = 30
    fixed: tuple[float, ...] = ()
    p9: float = 60
    p12: float = 6
    p13: float = 50
    p10: float = 8
    p11: float = 50
    menu: tuple[int, ...] = (3, 0, 2, 6, 0, 2, 10, 2, 0)

    # Settling ties.
    tie_share: float = 0.03
    most_tie_share: float = 0.15
    """The share of the time that is held back for it, and the most that it takes after a proof."""
    flow_cost: float = 1e-6
    """The fitness that an hour of a job's finish costs meanwhile: far below any real difference."""
    tie_heat: tuple[float, float] = (0.5, 0.005)
    """Hot and cold, as the cost of so many typical operations' hours."""
    tie_moves_a_unit: int = 600
    tie_patience: int = 2
    most_tie_rounds: int = 8
    """It ends after so many rounds that gain next to nothing, or so many in all."""

    # The tabu search.
    iterations_a_child: int = 3000
    tenure: int = 10
    """A move may not be undone for one to two times this many iterations."""


TUNING = Tuning()

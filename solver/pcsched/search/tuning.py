"""The constants that steer the search, each with its reason."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Style:
    """How the GA shares its time between annealing and breeding."""

    moves_a_unit: int
    """A child's local search, for each gene of the plan."""
    children_a_member: int
    """The population is as large as leaves time for this many."""
    founder_effort: float
    founder_time_share: float
    """Each founder is annealed from hot, for this many children's moves, within this time."""
    flux: tuple[float, float]
    """Hot and cold: what the moves made for the worse give up, in temperatures per move tried."""
    first_temperature: float
    """As a share of a typical job's value."""
    heat: tuple[float, float]
    """A child is annealed over the last share of the cooling schedule, drawn from this range."""
    twin_links: tuple[float, float] = (0.6, 0.05)
    """Plans that differ in a smaller share of their links are twins: at first, and in the end."""
    makespan_lead: float = 0.03
    """Under `makespan` jobs are due this share before the best end."""


_PLAIN = Style(
    moves_a_unit=1500,
    children_a_member=25,
    founder_effort=6,
    founder_time_share=0.85,
    flux=(0.02, 0.003),
    first_temperature=0.06,
    heat=(0.15, 0.65),
)
_OPEN_MIX = replace(_PLAIN, flux=(0.015, 0.0003), twin_links=(0.2, 0.2))
_SHORT_ROUTES = Style(
    moves_a_unit=100,
    children_a_member=15,
    founder_effort=30,
    founder_time_share=0.5,
    flux=(0.05, 0.006),
    first_temperature=0.5,
    heat=(0.2, 0.7),
)
_LONG_ROUTES = replace(
    _SHORT_ROUTES,
    moves_a_unit=13,
    children_a_member=50,
    founder_effort=150,
    founder_time_share=0.15,
    heat=(0.5, 1.0),
)
_CREWED = replace(
    _SHORT_ROUTES,
    moves_a_unit=1000,
    children_a_member=25,
    founder_effort=50,
    flux=(0.02, 0.002),
    first_temperature=0.2,
    makespan_lead=0.005,
)


@dataclass(frozen=True)
class Tuning:
    # The GA.
    plain: Style = _PLAIN
    open_mix: Style = _OPEN_MIX
    """Where jobs of one step may be left out, a colder and closer population does better."""
    short_routes: Style = _SHORT_ROUTES
    long_routes: Style = _LONG_ROUTES
    crewed: Style = _CREWED
    """Crossover tears a crew's order of work apart, so a few long anneals beat a population."""
    long_route: float = 0.25
    """Routes are long if there are this many lines for each job. Most jobs are then in the shop
    together, and an anneal soon settles which go first. Only crossover changes that, so there are
    many children, each with a short, hot anneal."""
    shop_length: int = 250
    """With short routes, a plan k times as long as this gains more from a long anneal than from a
    population. Its genes get k times the moves, up to 4."""
    least_moves: int = 2000
    crossover_rate: float = 0.8
    mutation_rate: float = 0.2
    most_members: int = 24
    moves_a_second: tuple[int, int, int] = (5_000_000, 1_250_000, 250_000)
    """On one core: where lines are not coupled, where they are, and where jobs have steps."""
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
    join_share: float = 0.5
    """A better plan from the bound or the workbook joins the population only now, so that the GA
    first finds its own way."""
    price_shares: tuple[float, ...] = (0.0, 0.8, 0.4)
    price_change_rate: float = 0.2
    """Shadow prices help where the mix is a knapsack, and hinder where the order matters most.
    A child mostly inherits its share, so the one that suits the problem spreads."""
    twin_steps: float = 1.2
    """With steps, plans are twins at first if their operations begin this many typical operations'
    hours apart, on average. That falls to none."""
    blend_rate: float = 0.5
    """The share of the tabu search's crossovers that blend the parents' times."""

    # Founders from queues, where jobs have steps.
    rank_noise: float = 0.5
    """In places of Johnson's order, so that no two founders are the same."""
    reorder_share: float = 0.5
    reorder_work: int = 4_000_000
    """Under `makespan` the founders' order of jobs is improved for up to this share of the time.
    With Generations set, it is for up to so many operations decoded."""
    outer_jobs: int = 6
    """About this many of the first and the last jobs decide when a flow shop fills and empties."""

    # The annealer.
    short: int = 80
    least_flux: float = 0.0003
    """A warm plan seldom passes through its best if it is long. So one k times as long as this is
    cooled k times as far, up to 10 and down to the least."""
    steps: int = 40
    round: int = 200
    """Temperatures in a cooling schedule, and moves between two adjustments of the penalties."""
    most_work_a_step: int = 250_000
    """Rounds times genes. It keeps a step to some tens of milliseconds, so a stop is prompt."""
    most_coupled_rounds: int = 100
    """The same where lines are coupled, as a move then costs no more in a longer plan."""
    least_penalty: float = 0.03
    first_penalty: float = 0.3
    """As shares of a typical job's value; a penalty is for passing a limit by a typical job."""
    pin_leniency: float = 0.8
    """While it is hot, the penalty for a missed pin is capped, so that work can pass a pinned step.
    The cap rises as it cools."""
    hottest: float = 1e3
    """Where no move makes a plan worse, the flux is never met and the heat would rise for ever."""
    drift: int = 150
    """Moves that gain nothing let a plan drift. On lines that are not coupled each takes longer in
    a longer plan, so in one k times as long as this, only one in k squared is made."""
    margin_days: float = 2
    """Where lateness comes in steps, an estimate may be too high by this many days of it."""
    blind_moves: int = 8
    """On coupled lines an estimate can miss a gain, so some moves are tried whatever it says:
    about this many in as many moves as the plan has genes."""
    focus: float = 0.5
    """Where jobs have steps, this share of moves start from a gene that holds up a late job."""
    roomy: float = 0.6
    """And in this share, the steps that are taken along leave room for each other's hours."""
    overtake_further: float = 0.4
    """The chance of passing one more gene."""
    reschedule_reach: float = 10
    reschedule_part: float = 0.3
    reschedule_dawdle: float = 0.7
    """A job's start moves by this many typical operations on average. With this chance its first
    steps stay. Between steps it waits for up to this share of the last one's hours."""
    relinks: tuple[int, int] = (12, 2)
    """Relink moves to every five shifts where each job has changeovers of its own: if all are firm,
    and if the mix is open too. Fewer families get fewer."""
    relink_width: int = 16
    """The most units that a relink move looks at, for each end of its stretch."""
    makespan_hour_cost: float = 0.2
    """Under `makespan` each hour of work or changeover costs a little, which leads across the many
    plans with the same end."""
    fewer_moves: tuple[float, float] = (0.3, 0.9)
    afresh_rate: float = 0.7
    """In a re-plan a child aims at a share of the best plan's moves, drawn from this range, and
    this share of them start from the earlier plan."""
    free_share: float = 0.4
    """The share of a re-plan's time that goes to the free plan."""

    # Plans with crews, which are listed.
    largest_record: int = 32
    """So is any plan with a gene whose resources take more holdings than this to describe."""
    filling_heat: float = 0.8
    """An anneal that starts this hot first lets idle crews take what is ready."""
    patient_share: float = 0.1
    """Of the moves, whose genes no other may pass."""
    list_reach: float = 1.0
    """A gene moves this many times half the lines and two more places, on average."""
    look_ahead: int = 10
    """An idle crew looks at so many genes more than there are lines."""
    delay_share: float = 1.2
    spared_steps: tuple[float, float] = (10, 2.3)
    """A move's delays foretell this many times what they would cost if they lasted, beyond so many
    typical operations' hours: in a short list, and in a long one, where decoding on costs more."""
    blind_listed: int = 1
    """In place of `blind_moves`. Each decodes all the rest of the plan."""
    spare_shares: tuple[float, ...] = (0.8, 0.45, 0.0)
    """Where crews seldom run out, the search is far quicker if it takes them never to. A child
    mostly inherits the share of its anneal that does so."""
    busy_crew: float = 0.7
    busy_spare_shares: tuple[float, ...] = (0.0, 0.6)
    """Where a crew has this share of the busiest line's load, only a long list tries that."""
    swept_length: int = 400
    sweep_share: float = 0.9
    """In a list this long, what a move does far down is mostly luck, and outweighs its own gain.
    So a founder spends this share of its effort on one window after another."""
    window: float = 9
    sweep_temperature: float = 0.04
    sweep_rounds: int = 10
    """A window's width, in a move's reaches; its heat, as a share of a typical job's value; and
    the rounds after which it moves on."""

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

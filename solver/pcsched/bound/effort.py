"""Every threshold of the bounds, with its reason. None of them can make a bound false."""

# Shares of TimeLimit

SHARE = 0.12
"""For all the bounding together, unless a proof is likely. The rest is the search's."""
LEAST_LATER_SHARE = 0.03
"""What the steps after the search's first half get, even if those before it took all of SHARE."""
LINEAR_SHARE = 0.3
"""Only a guard: the linear programme seldom takes a tenth of this."""
RECURSION_SHARE, EXACT_SHARE = 0.4, 0.6
"""For the dynamic programme, and an integer one that is the whole problem. Both give proofs."""
WHOLE_SHARE = 0.08
"""For any other integer programme. It gains most of what it ever will at its root."""
SECONDS_A_GENERATION, MOST_SECONDS = 0.2, 30.0
"""With Generations set, work is counted out as if for so long. More work than this gains little."""

# The relaxation

LINEAR_DETAIL, FIRM_DETAIL, WHOLE_DETAIL = 12_000, 2_000, 3_000
"""Options of a gene and a period. Where everything is firm, the search has no use for prices."""
PERIODS, PERIOD_CELLS = 400, 1_000_000
"""The finest periods that are tried, and the size of the table of all genes in all periods."""
FULL_MODEL_GENES = 3000
"""With more, the programme is solved for a sample of about half as many."""
MOST_GENES, MOST_GENES_MAKESPAN = 150_000, 10_000
"""With more, even putting the programme together takes too long. A makespan's has no sample."""
FLOW_GROUPS = 110
"""A flow has a column for each pair of groups on each line. This many on one line are the most."""
WHOLE_GENES, WHOLE_GROUPS = 400, 30
"""Beyond these, the integer solver closes next to nothing of the gap in the time that it has."""
WHOLE_NODES = 300
"""What stands for WHOLE_SHARE when there is no clock."""
WHOLE_GAIN = 0.002
"""Whole numbers gain little, so they cannot help a relaxation that is looser by more than this."""
NEAR_MAKESPAN = 0.015
"""A makespan this close to its bound may be proven by whole numbers."""
NEAR_OPEN_MIX = 0.04
"""Where the mix is open, tours and paths seldom narrow a gap that is this small already."""
LOADS, LOAD_CELLS = 60, 200_000
"""Sets of lines (and tools, and crews) that are looked at, and the heads times tails of each."""

# The dynamic programme

RECURSION_MIXES, RECURSION_MIXES_ON_LINES, RECURSION_GENES = 2**18, 2**13, 300
"""About 18 single orders on one line, or 13 on several. Beyond that it never gets to the end."""
RECURSION_SHARES = 24
"""The most shares that crews and like tools are cut into. Each is a time in every partial plan."""
RECURSION_RATE, RECURSION_SECONDS = 600_000, 5
"""Partial plans on one line for each second, and the seconds when there is no clock."""
DOMINANCE_ROUNDS = 12
"""Plans of each kind that the rest are compared with. Later ones drop few."""

# Paths

PATH_RATE, WAY_IN_STEPS, CLASS_STEPS = 70e6, 0.3, 1.0
"""Steps in a second, where a step is one gene at one tick; and those that each further way into
a gene, and each further class, add to a tick."""
PATH_STAGES = ((0.25, 300, False), (0.5, 70, False), (0.25, 4, True))
"""Each stage's share of the steps, its rounds (which settle its tick), and whether it is safe."""
WAYS_IN = 16
"""Groups with a changeover of their own into a gene. The rest get that of the next quickest."""
GRAIN_PULL = 2.0
"""A stage has exact ticks if that leaves it no fewer than its rounds divided by this."""
FEWEST_SWEEPS = 1000
"""Ticks in a usual job, times rounds. With fewer, the prices get nowhere."""
PATH_CELLS, PATH_TICKS, PATH_ROUNDS = 1_500_000, 30_000, 1000
"""Caps on memory, and on rounds that no longer gain."""
FIRST_STEP, SHRINK, STALLS, MOMENTUM = 0.4, 0.85, 20, 0.9
"""A step's share of the way to the target; what is left of that after a stall; the stalls that
fit into a stage; and the share of the last heading in the next."""

# Tours

TOUR_OPERATIONS = 200
"""The programme has a column for each pair."""
TOUR_ROUNDS_A_SECOND, TOUR_CUTS, TOUR_VIOLATION = 50, 40, 0.01
"""Rounds of cuts when there is no clock; the most cuts in one; and the least worth adding."""

"""The one declaration of every named range and product column."""

from dataclasses import dataclass

from pcsched.model.values import Field, Kind

MAX_PRODUCTS = 100_000
MAX_PLAN_UNITS = 200_000
MAX_CHANGEOVER_LABELS = 2_000
MAX_RESOURCES = 200
MAX_SECONDS = 86_400

# fmt: off
REQUIRED_CELLS = (
    Field("LabourAvailable", "labour_available", "Labour available", "h", Kind.HOURS,
          "Line hours for making products and for changeovers.", blank="no limit", paper=250),
    Field("MaterialAvailable", "material_available", "Material available", "kg", Kind.NUMBER,
          "Material for the whole plan.", blank="no limit", paper=800),
    Field("CapitalAvailable", "capital_available", "Working capital available", "money",
          Kind.MONEY, "Pays for the products' costs and for running the line.",
          blank="no limit", paper=500),
    Field("MinDistinct", "min_distinct", "Fewest different products", "products", Kind.COUNT,
          "The plan must hold at least this many different products.", blank="none", paper=20),
    Field("ReturnAfterDays", "return_after_days", "Returned when later than", "days", Kind.DAYS,
          "A unit that is later than this comes back and earns nothing.",
          blank="never returned", paper=10),
    Field("ChangeoverHours", "changeover_hours", "Changeover time", "h", Kind.HOURS,
          "Time to switch the line from one product to another.", paper=1),
    Field("RunningCostPerHour", "running_cost_per_hour", "Running cost", "money per h",
          Kind.MONEY, "Cost of a line hour, in the same money as the prices.", paper=0.2),
    Field("LatePenaltyPerDay", "late_penalty_per_day", "Late penalty", "of price per day",
          Kind.SHARE, "Share of the price that is lost for each day late.", paper=0.05, high=1),
    Field("SatisfactionPoints", "satisfaction_points", "Satisfaction for a unit on time",
          "points", Kind.NUMBER, "Points that each unit earns when it is on time.", paper=10),
    Field("SatisfactionLossPerDay", "satisfaction_loss_per_day", "Satisfaction lost when late",
          "points per day", Kind.NUMBER, "Points that a unit loses for each day late.", paper=1),
    Field("ProfitWeight", "profit_weight", "Weight of profit", "", Kind.SHARE,
          "How much profit counts in the fitness; satisfaction gets the rest.", paper=0.7, high=1),
)

OPTIONAL_CELLS = (
    Field("Slots", "slots", "Slots", "units", Kind.COUNT, "The most units that a plan may hold.",
          blank="no cap", paper=50, high=MAX_PLAN_UNITS),
    Field("WholeDays", "whole_days", "Count lateness in whole days", "", Kind.FLAG,
          "TRUE counts any part of a day late as a whole day.", blank="FALSE", default=False),
    Field("AllowReturns", "allow_returns", "Allow returns", "", Kind.FLAG,
          "FALSE forbids making a unit so late that it comes back.", blank="TRUE", default=True),
    Field("StartDate", "start_date", "Start date", "", Kind.DATE,
          "The date of day 1. Dates, shifts and holidays need it.", blank="days are numbered"),
)

SEARCH_CELLS = (
    Field("Method", "method", "Method", "", Kind.CHOICE,
          "auto also proves how good the plan is; ga only searches; paper is the 2011 algorithm.",
          blank="auto", default="auto", choices=("auto", "ga", "paper")),
    Field("TimeLimit", "time_limit", "Time limit", "seconds", Kind.NUMBER,
          "How long the search may take.", blank="10", default=10.0, low=0.01, high=MAX_SECONDS),
    Field("Seed", "seed", "Seed", "", Kind.COUNT,
          "Another seed makes the search take another path.", blank="1", default=1),
    Field("Generations", "generations", "Generations", "", Kind.COUNT,
          "Stop after this many and ignore the clock, so that the run repeats exactly.",
          blank="use the time limit (paper: 2000)", high=1_000_000),
    Field("Population", "population", "Population", "plans", Kind.COUNT,
          "Plans kept from one generation to the next.", blank="automatic (paper: 100)",
          low=2, high=10_000),
    Field("CrossoverRate", "crossover_rate", "Crossover rate", "", Kind.SHARE,
          "Chance that a plan is crossed with another.", blank="automatic (paper: 10%)", high=1),
    Field("MutationRate", "mutation_rate", "Mutation rate", "", Kind.SHARE,
          "Chance that a plan is changed at random.", blank="automatic (paper: 10%)", high=1),
)

RISK_CELLS = (
    Field("LabourVariation", "labour_variation", "Variation in labour times", "", Kind.SHARE,
          "Typical swing (standard deviation) of a unit's labour, as a share of its hours.",
          blank="10%", default=0.1, high=1),
    Field("BreakdownEveryHours", "breakdown_every_hours", "Work between breakdowns", "h",
          Kind.HOURS, "Average line hours from one breakdown to the next; 0 for no breakdowns.",
          blank="100", default=100.0),
    Field("BreakdownHours", "breakdown_hours", "Repair time", "h", Kind.HOURS,
          "Average shift hours that a breakdown stops the line.", blank="2", default=2.0),
    Field("RiskRuns", "runs", "Replays", "", Kind.COUNT, "How often Risk replays the plan.",
          blank="5000", default=5000, low=1, high=1_000_000),
)

REQUIRED_COLUMNS = (
    Field("Product", "product", "Product", "", Kind.TEXT, "A name that no other row has."),
    Field("Cost", "cost", "Cost", "money", Kind.MONEY, "Cost of making one unit."),
    Field("Price", "price", "Price", "money", Kind.MONEY, "What one unit sells for."),
    Field("Labour", "labour", "Labour", "h", Kind.HOURS, "Line hours for one unit."),
    Field("Deadline", "deadline", "Deadline", "day", Kind.DAY,
          "Due at the end of this day: a day number or a date.", blank="never late"),
    Field("Material", "material", "Material", "kg", Kind.NUMBER, "Material for one unit."),
)

OPTIONAL_COLUMNS = (
    Field("Min units", "min_units", "Min units", "", Kind.COUNT,
          "Firm orders: the plan must make at least this many.", blank="0", default=0),
    Field("Max units", "max_units", "Max units", "", Kind.COUNT,
          "Demand: the plan may make at most this many.", blank="no cap"),
    Field("Release", "release", "Release", "day", Kind.DAY,
          "Nothing for it starts before this day: a day number or a date.", blank="day 1"),
    Field("Late penalty", "late_penalty", "Late penalty", "of price per day", Kind.SHARE,
          "This product's own late penalty.", blank="the general value", high=1),
    Field("Return after", "return_after", "Return after", "days", Kind.DAYS,
          "Days late after which this product comes back.", blank="the general value"),
    Field("Family", "family", "Family", "", Kind.TEXT,
          "A label that the changeover table can use.", blank="none"),
    Field("After", "after", "After", "", Kind.NAMES,
          "Products, separated by commas, that must all be finished before this one starts.",
          blank="none", default=()),
)
# fmt: on


@dataclass(frozen=True)
class Table:
    """A named range of several cells. `headers` are its fixed columns, if it has any."""

    name: str
    keyword: str
    label: str
    help: str
    headers: tuple[str, ...] = ()


# fmt: off
_TABLES = (
    Table("Products", "products", "Products", "A header row, then one row for each product."),
    Table("Changeovers", "changeovers", "Changeovers",
          "Hours from the product or family on the left to the one on top. "
          'A row "Start" is the first set-up.'),
    Table("Resources", "resources", "Resources",
          "Further limits. Each needs a column of the same name in the product table, "
          "with the amount that one unit uses.", ("Resource", "Available")),
    Table("Frozen", "frozen", "Frozen", "The fixed start of the plan: one product for each unit."),
    Table("Shifts", "shifts", "Shifts",
          'When the line runs. A "to" at or before "from" runs past midnight.',
          ("Weekday", "From", "To")),
    Table("Holidays", "holidays", "Holidays", "Dates on which no shift starts."),
)
# fmt: on

PROBLEM_CELLS = REQUIRED_CELLS + OPTIONAL_CELLS
CELLS = {field.name: field for field in PROBLEM_CELLS + SEARCH_CELLS + RISK_CELLS}
COLUMNS = {field.name: field for field in REQUIRED_COLUMNS + OPTIONAL_COLUMNS}
TABLES = {table.name: table for table in _TABLES}

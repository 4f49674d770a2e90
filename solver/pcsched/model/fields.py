"""The one declaration of every named range and column."""

from dataclasses import dataclass, replace

from pcsched.model.values import LARGEST, Field, Kind

MAX_PRODUCTS = 100_000
MAX_PLAN_UNITS = 200_000
MAX_CHANGEOVER_LABELS = 2_000
MAX_CHANGEOVER_CELLS = 25_000_000
MAX_RESOURCES = 200
MAX_SECONDS = 86_400
MAX_ORDERS = 100_000
MAX_OPERATIONS = 100_000
MAX_LINES = 200
MAX_MODES = 2_000_000
MAX_AFTER_PAIRS = 1_000_000
MAX_EXCEPTIONS = 10_000
MAX_CREWS = 200
MAX_NEEDS = 1_000_000
LEAD_DAYS = 30.0

FITNESS, ON_TIME, MAKESPAN = OBJECTIVES = ("fitness", "on time", "makespan")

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

PLANT_CELLS = (
    Field("Now", "now", "Now", "", Kind.MOMENT,
          "Nothing starts earlier: a date, with a time of day if you like.",
          blank="the start of day 1"),
    Field("Objective", "objective", "Objective", "", Kind.CHOICE,
          "fitness seeks profit and satisfaction; on time, the fewest hours late and of "
          "changeover; makespan, the earliest end.",
          blank="fitness, or on time for orders without prices", choices=OBJECTIVES),
    Field("FamilyChangeoverHours", "family_changeover_hours", "Changeover within a family", "h",
          Kind.HOURS, "Time to switch between two products of one family.",
          blank="the changeover time"),
    Field("FreezeHours", "freeze_hours", "Re-plan leaves alone the next", "h", Kind.HOURS,
          "Re-plan and Promise keep the line and order of all that the last plan starts within "
          "so many hours of Now.", blank="only running work stays", since=3),
    Field("LeadDays", "lead_days", "Days to buy a component", "days", Kind.DAYS,
          "Any amount of any component can be had this many days after Now.",
          blank=f"{LEAD_DAYS:g}", high=3650, since=3),
)

PLANNING_CELLS = (
    Field("PlanForRisk", "plan_for_risk", "Plan for risk", "", Kind.FLAG,
          "TRUE seeks the plan that does best on average when times vary and lines break down.",
          blank="FALSE", default=False),
    Field("ReplanTolerance", "replan_tolerance", "Re-plan tolerance", "", Kind.SHARE,
          "How much of the best fitness Re-plan may give up to move less work.",
          blank="each move must save an hour", high=100),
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

PLANT_COLUMNS = (
    Field("Rate", "rate", "Rate", "pieces per h", Kind.NUMBER,
          "Pieces made in an hour, in place of Labour.", blank="Labour is used", positive=True),
    Field("Lot size", "lot_size", "Lot size", "pieces", Kind.NUMBER,
          "A firm order larger than this is made in full lots and a remainder.",
          blank="kept whole"),
    Field("On hand", "on_hand", "On hand", "pieces", Kind.NUMBER,
          "Stock. It serves firm orders, earliest deadline first.", blank="0", default=0.0),
    Field("Lines", "lines", "Lines", "", Kind.NAMES,
          "The lines that can make it, separated by commas.", blank="any line", default=()),
    Field("Tool", "tool", "Tool", "", Kind.TEXT,
          "A mould or fixture. There is one of it, unless Tools says more.", blank="none"),
    Field("Setup", "setup", "Setup", "h", Kind.HOURS,
          "Hours before the first piece, for a product with no route.",
          blank="0", default=0.0, since=3),
)

ORDER_COLUMNS = (
    Field("Order", "order", "Order", "", Kind.TEXT, "The order's number or name."),
    Field("Product", "product", "Product", "", Kind.TEXT,
          "A product from the product table, unless the order brings its own work.",
          blank="the order is its own product"),
    Field("Quantity", "quantity", "Quantity", "pieces", Kind.NUMBER,
          "How much is ordered; 0 leaves the row out.", blank="1", low=-LARGEST),
    Field("Deadline", "deadline", "Deadline", "day", Kind.MOMENT,
          "Due at the end of this day, or at its time of day if it has one.", blank="never late"),
    Field("Release", "release", "Release", "day", Kind.MOMENT,
          "Nothing for it starts before this day or moment.", blank="at once"),
    Field("Firm", "firm", "Firm", "", Kind.FLAG,
          "No marks a quote, which is made only if it pays.", blank="yes", default=True),
    Field("Price", "price", "Price", "money", Kind.MONEY,
          "This order's own price for one piece.", blank="the product's"),
    Field("Late penalty", "late_penalty", "Late penalty", "of price per day", Kind.SHARE,
          "This order's own late penalty.", blank="the product's", high=1),
    Field("Return after", "return_after", "Return after", "days", Kind.DAYS,
          "Days late after which this order comes back.", blank="the product's"),
    Field("Priority", "priority", "Priority", "", Kind.NUMBER,
          "How many times its lateness counts: higher is more urgent.", blank="1", default=1.0),
    Field("After", "after", "After", "", Kind.NAMES,
          "Orders, separated by commas, that must be finished before this one starts.",
          blank="none", default=()),
    Field("Step", "step", "Step", "", Kind.NUMBER,
          "The step of its route that it has reached, by number or by Description.",
          blank="its first", or_name=True),
    Field("Done", "done", "Done", "pieces", Kind.NUMBER,
          "Pieces that are through that step.", blank="0", default=0.0, low=-LARGEST),
    Field("Total hours", "total_hours", "Total hours", "h", Kind.HOURS,
          "The Labour of its whole Quantity, for an order of one step.",
          blank="the product's", since=3),
    Field("Setup", "setup", "Setup", "h", Kind.HOURS,
          "Hours before its first piece, for an order of one step.",
          blank="the product's", since=3),
    Field("Lines", "lines", "Lines", "", Kind.NAMES,
          "The lines or groups that can make it, separated by commas, for an order of one step.",
          blank="the product's", default=(), since=3),
    Field("Tool", "tool", "Tool", "", Kind.TEXT,
          "This order's own mould or fixture.", blank="the product's", since=3),
    Field("Remaining", "remaining", "Remaining", "pieces", Kind.NUMBER,
          "Pieces still to make, in place of Done.", blank="Done is used", low=-LARGEST, since=3),
    Field("Rank", "rank", "Rank", "", Kind.NUMBER,
          "In place of Priority: 1 is the most urgent.", blank="Priority is used", since=3),
    Field("Running on", "running_on", "Running on", "", Kind.TEXT,
          "The line on which its Step is under way. It goes first there.",
          blank="not running", since=3),
    Field("Hold", "hold", "Hold", "", Kind.FLAG,
          "Yes leaves it out of the plan, with the orders that come After it.",
          blank="no", default=False, since=3),
)

STAFF_COLUMNS = (
    Field("Crew", "crew", "Crew", "", Kind.TEXT,
          "The crew that runs it, from the table Crews.", blank="nobody", since=3),
    Field("Crew needed", "crew_needed", "Crew needed", "", Kind.NUMBER,
          "How many people that takes: 0.5 is one person for two lines.", blank="1", since=3),
    Field("Setup crew", "setup_crew", "Setup crew", "", Kind.TEXT,
          "One of this crew changes it over.", blank="the Crew does", since=3),
)

LINE_COLUMNS = (
    Field("Line", "line", "Line", "", Kind.TEXT, "A line or machine. No other row has its name."),
    Field("Speed", "speed", "Speed", "", Kind.NUMBER,
          "2 makes products in half their Labour.", blank="1", default=1.0, positive=True),
    Field("Running cost", "running_cost", "Running cost", "money per h", Kind.MONEY,
          "This line's own cost for an hour.", blank="the general value"),
    Field("Set up for", "set_up_for", "Set up for", "", Kind.TEXT,
          "The product that is on it now.", blank="nothing"),
    Field("Free from", "free_from", "Free from", "day", Kind.MOMENT,
          "Nothing starts on it before this day or moment.", blank="at once"),
    Field("Group", "group", "Group", "", Kind.TEXT,
          "A work centre. Wherever a line is named, its group stands for all its members.",
          blank="none", since=3),
    Field("Count", "count", "Count", "lines", Kind.COUNT,
          "This many like lines, numbered from 1. The row's name stands for them all.",
          blank="1", default=1, low=1, high=MAX_LINES, since=3),
    *STAFF_COLUMNS,
)

ROUTE_COLUMNS = (
    Field("Product", "product", "Product", "", Kind.TEXT,
          "The product whose route this is.", blank="Order is used"),
    Field("Step", "step", "Step", "", Kind.NUMBER,
          "Steps run in rising order.", blank="1", default=1.0),
    Field("Line", "line", "Line", "", Kind.TEXT, "A line or group that can do this step.",
          blank="an outside step, which needs a Wait"),
    Field("Labour", "labour", "Labour", "h", Kind.HOURS,
          "Hours for one piece on that line.", blank="Rate is used"),
    PLANT_COLUMNS[0],
    Field("Order", "order", "Order", "", Kind.TEXT,
          "In place of Product: these rows are that order's whole route.",
          blank="Product is used", since=3),
    Field("Total hours", "total_hours", "Total hours", "h", Kind.HOURS,
          "With Order, in place of Labour: hours for its whole Quantity.",
          blank="Labour or Rate is used", since=3),
    Field("Done", "done", "Done", "pieces", Kind.NUMBER,
          "With Order: the pieces that are through this step.",
          blank="the order's Step and Done are used", since=3),
    Field("Setup", "setup", "Setup", "h", Kind.HOURS,
          "Hours before the first piece.", blank="0", default=0.0, since=3),
    Field("Wait", "wait", "Wait", "h", Kind.HOURS,
          "Clock hours after this step that hold no line: drying, cooling, transport.",
          blank="0", since=3),
    Field("Description", "description", "Description", "", Kind.TEXT,
          "Shown with the step.", blank="none", since=3),
    *(replace(column, blank="the line's") for column in STAFF_COLUMNS),
)

CREW_COLUMNS = (
    Field("Crew", "crew", "Crew", "", Kind.TEXT,
          "People who can do each other's work. Shifts and Exceptions may name it as a Line."),
    Field("Size", "size", "Size", "", Kind.NUMBER, "How many are at work at one time."),
)

TOOL_COLUMNS = (
    Field("Tool", "tool", "Tool", "", Kind.TEXT, "A Tool of Products or Orders."),
    Field("Count", "count", "Count", "", Kind.COUNT, "How many of it there are.", low=1),
)

COMPONENT_COLUMNS = (
    Field("Product", "product", "Product", "", Kind.TEXT, "The product that takes it."),
    Field("Component", "component", "Component", "", Kind.TEXT, "A material or a bought part."),
    Field("Per piece", "per_piece", "Per piece", "", Kind.NUMBER,
          "How much one piece takes, in the unit of its Deliveries."),
    Field("Step", "step", "Step", "", Kind.NUMBER,
          "The step that takes it.", blank="the route's first"),
)

DELIVERY_COLUMNS = (
    Field("Component", "component", "Component", "", Kind.TEXT, "One of those in Components."),
    Field("Quantity", "quantity", "Quantity", "", Kind.NUMBER,
          "How much comes, or is in stock at Now."),
    Field("Date", "date", "Date", "day", Kind.MOMENT,
          "It can be used from the start of this day, or from this moment.", blank="in stock"),
)

EXCEPTION_COLUMNS = (
    Field("Line", "line", "Line", "", Kind.TEXT, "The line or crew that it is for.",
          blank="every line and crew"),
    Field("From", "start", "From", "day", Kind.MOMENT, "The first day, or the moment it begins."),
    Field("To", "end", "To", "day", Kind.MOMENT, "The last day, or the moment it ends."),
    Field("Kind", "kind", "Kind", "", Kind.CHOICE,
          "open adds hours; closed takes them away, and wins.", choices=("open", "closed")),
)

PIN_COLUMNS = (
    Field("Order", "order", "Order", "", Kind.TEXT, "An order, or one of its rows or lots."),
    Field("Step", "step", "Step", "", Kind.NUMBER,
          "The step of its route that is pinned.", blank="the one that it has reached"),
    Field("Line", "line", "Line", "", Kind.TEXT,
          "The line or group on which it runs.", blank="any that can do it"),
    Field("Start", "start", "Start", "day", Kind.MOMENT,
          "When it starts, with its changeover: a date, with a time of day if you like.",
          blank="any time"),
)

SHIFT_COLUMNS = (
    Field("Weekday", "weekday", "Weekday", "", Kind.COUNT, "The day on which it starts.", high=6),
    Field("From", "start", "From", "h", Kind.HOURS, "When it starts.", high=24),
    Field("To", "end", "To", "h", Kind.HOURS, "When it ends.", high=24),
    Field("Line", "line", "Line", "", Kind.TEXT,
          "The line or crew that works it.", blank="every line without shifts of its own"),
)

CHANGEOVER_COLUMNS = (
    Field("From", "source", "From", "", Kind.TEXT, 'A product, a family or "Start".'),
    Field("To", "target", "To", "", Kind.TEXT, "A product or a family."),
    Field("Hours", "hours", "Hours", "h", Kind.HOURS, "The time that the switch takes."),
    Field("Line", "line", "Line", "", Kind.TEXT,
          "The line or group that it is for.", blank="every line", since=3),
)

RESOURCE_COLUMNS = (
    Field("Resource", "resource", "Resource", "", Kind.TEXT, "A column of the product table."),
    Field("Available", "available", "Available", "", Kind.NUMBER,
          "The amount for the whole plan.", blank="no limit"),
)
# fmt: on


@dataclass(frozen=True)
class Table:
    """A named range of several cells. `columns` are those that are found by their headers."""

    name: str
    keyword: str
    label: str
    help: str
    columns: tuple[Field, ...] = ()
    since: int = 1  # 3 for a range that came with that workbook format

    @property
    def headers(self) -> tuple[str, ...]:
        """The names of its columns."""
        return tuple(column.name for column in self.columns)


# fmt: off
_TABLES = (
    Table("Products", "products", "Products", "A header row, then one row for each product.",
          REQUIRED_COLUMNS + OPTIONAL_COLUMNS),
    Table("Changeovers", "changeovers", "Changeovers",
          "Hours from the product or family on the left to the one on top. "
          'A row "Start" is the first set-up.', CHANGEOVER_COLUMNS),
    Table("Resources", "resources", "Resources",
          "Further limits. Each needs a column of the same name in the product table, "
          "with the amount that one unit uses.", RESOURCE_COLUMNS),
    Table("Frozen", "frozen", "Frozen", "The fixed start of the plan: one product for each unit."),
    Table("Shifts", "shifts", "Shifts",
          'When the line runs. A "to" at or before "from" runs past midnight.', SHIFT_COLUMNS),
    Table("Holidays", "holidays", "Holidays", "Dates on which no shift starts."),
    Table("Orders", "orders", "Orders", "One row for each order, or each product on an order.",
          ORDER_COLUMNS),
    Table("Lines", "lines", "Lines", "One row for each line or machine.", LINE_COLUMNS),
    Table("Routes", "routes", "Routes",
          "One row for each line that can do a step, with its time there.", ROUTE_COLUMNS),
    Table("Exceptions", "exceptions", "Exceptions",
          "Overtime and stops, outside the usual shifts.", EXCEPTION_COLUMNS),
    Table("Pins", "pins", "Pins",
          "One row for each step that must run on a given line, or start at a given time.",
          PIN_COLUMNS, since=3),
    Table("Crews", "crews", "Crews", "One row for each kind of people that the lines need.",
          CREW_COLUMNS, since=3),
    Table("Tools", "tools", "Tools", "One row for each tool of which there are several.",
          TOOL_COLUMNS, since=3),
    Table("Components", "components", "Components",
          "One row for each material or bought part that a product takes.",
          COMPONENT_COLUMNS, since=3),
    Table("Deliveries", "deliveries", "Deliveries",
          "What is in stock of each component, and one row for each delivery that is due.",
          DELIVERY_COLUMNS, since=3),
)
# fmt: on

PROBLEM_CELLS = REQUIRED_CELLS + OPTIONAL_CELLS + PLANT_CELLS
SETTINGS_CELLS = SEARCH_CELLS + PLANNING_CELLS
CELLS = {field.name: field for field in PROBLEM_CELLS + SETTINGS_CELLS + RISK_CELLS}
COLUMNS = {field.name: field for field in REQUIRED_COLUMNS + OPTIONAL_COLUMNS}
TABLES = {table.name: table for table in _TABLES}

UNUSED_WITH_ORDERS = ("Deadline", "Release", "Min units", "Max units", "After")
UNUSED_WITHOUT_ORDERS = ("Lot size", "On hand")


def product_columns(orders: bool, plant: bool) -> dict[str, Field]:
    """The columns of Products that count. A `plant` has Orders, Lines or Routes."""
    columns = dict(COLUMNS)
    if plant or orders:
        columns["Labour"] = replace(columns["Labour"], blank="Rate or Routes is used")
        columns |= {field.name: field for field in PLANT_COLUMNS}
    if orders:
        for name in ("Cost", "Price", "Material"):
            columns[name] = replace(columns[name], blank="0", default=0.0)
    return columns

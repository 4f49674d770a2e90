"""Crews, tools and components, as lists of all that earlier genes hold and have taken."""

from functools import cache

from tests.solver.plain_work import TINY, given, hour_of, plain_calendar, records


class PlainMeans:
    """What does not change from plan to plan."""

    def __init__(self, problem, lines, now):
        self.problem, self.lines = problem, lines
        self.sizes = {row["Crew"]: row["Size"] for row in records(problem.crews)}
        self.counts = {row["Tool"]: row["Count"] for row in records(problem.tools)}
        self.components, self.lead = records(problem.components), now
        self.lead += 24 * given(problem.lead_days, 30)
        self.deliveries = [
            (row["Component"], hour_of(problem, row.get("Date"), 0, 0), row["Quantity"])
            for row in records(problem.deliveries)
        ]
        self.calendar = cache(lambda line, crew: plain_calendar(problem, line, crew))

    def phases(self, work, line):
        """The crew and the people of the changeover, and those of the run."""
        cells = (self.lines[line] | work.rows.get(line, {})) if self.sizes else {}
        people = cells.get("Crew needed", 1)
        run = cells.get("Crew") if people else None, people
        return (cells["Setup crew"], 1) if "Setup crew" in cells else run, run

    def needs(self, job, work):
        for row in self.components:
            before = [number for number in job.on_lines if number <= row.get("Step", 0)]
            is_its = row["Product"] == job.product["Product"] and row["Per piece"]
            if is_its and work.number == max(before, default=job.on_lines[0]):
                yield row["Component"], row["Per piece"] * work.pieces

    def covered(self, component, total):
        own = [(hour, quantity) for name, hour, quantity in self.deliveries if name == component]
        enough = (h for h, _ in own if sum(q for at, q in own if at <= h) >= total - TINY)
        return min([self.lead, *enough])


class PlainFloor:
    """One plan. `held` has the ends and amounts of each tool and crew."""

    def __init__(self, means):
        self.means, self.held, self.taken = means, {}, {}

    def run(self, job, work, line, hour, changeover):
        """Gives the start of its work, and its finish."""
        means, start = self.means, None
        for component, amount in means.needs(job, work):
            self.taken[component] = self.taken.get(component, 0) + amount
            hour = max(hour, means.covered(component, self.taken[component]))
        if job.tool:
            hour = self.free(("tool", job.tool), means.counts.get(job.tool, 1) - 1, hour)
        phases = means.phases(work, line)
        for (crew, people), hours in zip(phases, (changeover, work.hours[line]), strict=True):
            if hours:
                hour = self.free(crew, means.sizes[crew] - people, hour) if crew else hour
                begins = means.calendar(line, crew)(hour, 1e-6) - 1e-6
                start, hour = (
                    given(start, round(begins, 7)),
                    means.calendar(line, crew)(hour, hours),
                )
                self.held.setdefault(crew, []).append((hour, people))
        self.held.setdefault(("tool", job.tool), []).append((hour, 1))
        return given(start, hour), hour

    def free(self, name, spare, hour):
        held = self.held.get(name, [])
        moments = sorted(until for until, _ in [(hour, 0), *held] if until >= hour)
        return next(t for t in moments if sum(n for end, n in held if end > t) <= spare + TINY)

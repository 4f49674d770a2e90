"""What is wrong with the inputs, or worth knowing about them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from pcsched_xl.notices import Gravity, Notice, Place, Question, Refusal, shortened


@dataclass
class Findings:
    """Collects faults and warnings, so that the planner hears of them all at once."""

    errors: list[Notice] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    failed: set[Place] = field(default_factory=set)
    passed_over: list[Notice] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def error(self, place: Place, message: str) -> None:
        self.errors.append(place.notice(message))
        self.failed.add(place)

    def withdraw(self, faults: Iterable[tuple[Place, str]]) -> None:
        """Take back these errors, if they were reported."""
        places = {place.notice(message): place for place, message in faults}
        self.errors = [notice for notice in self.errors if notice not in places]
        self.failed -= set(places.values())

    def warn(self, place: Place, message: str, gravity: Gravity = Gravity.DOUBT) -> None:
        self.warnings.append(place.notice(message, gravity))

    def ask(self, question: Question) -> None:
        """Raise a doubt. It is dropped later if the planner has confirmed its column."""
        self.questions.append(question)

    def pass_over(self, notice: Notice) -> None:
        """Warn that a whole input is not used. A refusal repeats this, as it may be the cause."""
        self.warnings.append(replace(notice, gravity=Gravity.LOSS))
        self.passed_over.append(notice)

    @contextmanager
    def aside(self) -> Iterator["Findings"]:
        """Hold back what is found meanwhile, for the caller to `take` or to drop."""
        held = Findings()
        self._swap(held)
        try:
            yield held
        finally:
            self._swap(held)

    def take(self, other: "Findings") -> None:
        self.errors += other.errors
        self.warnings += other.warnings
        self.failed |= other.failed
        self.questions += other.questions

    @contextmanager
    def lenient(self, is_lenient: bool = True) -> Iterator[None]:
        """Make warnings of the faults found meanwhile, in cells that nothing depends on."""
        with self.aside() as held:
            yield
        harmless = [replace(each, gravity=Gravity.REMARK) for each in held.errors]
        self.take(Findings(warnings=held.warnings + harmless) if is_lenient else held)

    def refuse_if_any(self) -> None:
        if self.errors:
            raise Refusal(shortened(self.passed_over + self.errors))

    def _swap(self, other: "Findings") -> None:
        self.errors, other.errors = other.errors, self.errors
        self.warnings, other.warnings = other.warnings, self.warnings
        self.failed, other.failed = other.failed, self.failed
        self.questions, other.questions = other.questions, self.questions

"""What a plan earns, once it is timed."""

from typing import NamedTuple

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.fields import MAKESPAN, ON_TIME
from pcsched.model.types import EPS, Bools, Floats, Ints


class Delivery(NamedTuple):
    days_late: Floats
    returned: Bools
    income: Floats
    points: Floats


class Worth(NamedTuple):
    """`delivery` has an entry for each gene, and the others one for each plan or replay."""

    fitness: Floats
    profit: Floats
    satisfaction: Floats
    delivery: Delivery


def deliver(arrays: Arrays, operations: Ints, finish: Floats) -> Delivery:
    """The outcome for operations that are finished at these clock hours."""
    late = (finish - arrays.due.take(operations)) / 24
    late = np.where(late > EPS, np.ceil(late - EPS) if arrays.whole_days else late, 0.0)
    returned = late > arrays.return_after.take(operations) + EPS
    sold = ~returned
    income = arrays.price.take(operations) * (1 - arrays.late_penalty.take(operations) * late)
    points = np.maximum(arrays.points - arrays.points_loss * late, 0) * sold
    if arrays.work.has_orders:
        points = points * arrays.share.take(operations)
    return Delivery(late, returned, income * sold, points)


def hours_late(arrays: Arrays, operations: Ints, finish: Floats) -> Floats:
    """On the clock, whatever WholeDays says."""
    late = finish - arrays.due.take(operations)
    return np.where(late > 24 * EPS, late, 0.0)


def worth(
    arrays: Arrays,
    genes: Ints,
    changeover: Floats,
    hours: Floats,
    finish: Floats,
    kept: Bools | bool = True,
) -> Worth:
    """`hours` are those that are paid for: changeover and work. Only `kept` genes count."""
    operations, rate = genes, arrays.running_cost
    if arrays.line_count > 1:
        operations, rate = arrays.operation.take(genes), rate.take(arrays.line.take(genes))
    delivery = deliver(arrays, operations, finish)
    profit = ((delivery.income - arrays.cost.take(operations) - rate * hours) * kept).sum(axis=-1)
    satisfaction = (delivery.points * kept).sum(axis=-1)
    if arrays.objective == ON_TIME:
        late = arrays.priority.take(operations) * hours_late(arrays, operations, finish)
        fitness = -((late + changeover) * kept).sum(axis=-1)
    elif arrays.objective == MAKESPAN:
        fitness = -((finish + arrays.last_wait.take(operations)) * kept).max(axis=-1, initial=0)
    else:
        fitness = arrays.fitness(profit, satisfaction)
    return Worth(fitness, profit, satisfaction, delivery)

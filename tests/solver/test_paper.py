import numpy as np
import pytest
from pytest import approx

from pcsched import InputError, Settings, solve
from pcsched.model.numeric import arrays_of
from pcsched.search import paper
from pcsched.search.run import Run
from tests.paper_case import paper_problem
from tests.solver.problems import shop


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_a_run_has_the_papers_settings_and_repeats_exactly():
    one, again = (solve(paper_problem(), Settings(method="paper")) for _ in range(2))
    used = one.settings
    assert (used.population, used.crossover_rate, used.mutation_rate) == (100, 0.1, 0.1)
    assert one.plan.sequence == again.plan.sequence
    assert (one.status, one.bound, len(one.history)) == ("feasible", None, 2001)
    assert one.history["Best"].iloc[0] + 500 < one.plan.fitness <= 6604.70


def test_crossover_swaps_one_stretch_inside_the_shorter_feasible_region(rng):
    parents = np.array([range(10), range(10, 20)])
    for _ in range(50):
        first, second = paper.crossover(rng, parents, np.array([8, 5]), 1)
        swapped = np.flatnonzero(first >= 10)
        assert swapped.tolist() == list(range(swapped[0], swapped[-1] + 1))
        assert swapped[-1] < 5
        assert (first + second == parents.sum(axis=0)).all()


def test_mutation_swaps_two_genes_inside_the_feasible_region(rng):
    parents = np.tile(np.arange(10), (200, 1))
    children = paper.mutation(rng, parents, np.full(200, 6), 1)
    assert set((children != parents).sum(axis=1)) == {0, 2}
    assert (np.sort(children) == parents).all()
    assert (children[:, 6:] == parents[:, 6:]).all()


def test_repair_brings_in_missing_products(rng):
    run = Run(
        arrays_of(shop({name: {} for name in "ABCD"}, slots=4, min_distinct=3)), Settings(), 1
    )
    genes = np.zeros((5, 4), int)
    assert not paper.test_and_repair(rng, run, genes, 2).breaches.any()
    assert [len(set(row)) for row in genes] == [3] * 5


@pytest.mark.parametrize(
    ("fitness", "breaches", "shares"),
    [
        ([1, 3, 9], [0, 0, 1], [0.25, 0.75, 0]),
        ([-4, -3, -1], [0, 0, 0], [0, 0.25, 0.75]),
        ([-2, -2], [0, 0], [0.5, 0.5]),
    ],
)
def test_roulette(rng, fitness, breaches, shares):
    chosen = paper.roulette(rng, np.array(fitness, float), np.array(breaches, float), 20_000)
    assert np.bincount(chosen, minlength=len(shares)) / 20_000 == approx(shares, abs=0.01)


def test_rules_that_it_cannot_honour_are_refused_by_name():
    products = {"A": {"Min units": 1, "Max units": 2}, "B": {"After": "A"}}
    with pytest.raises(InputError) as caught:
        solve(shop(products, slots=3, frozen="A", allow_returns=False), Settings(method="paper"))
    for rule in ("Min units", "Max units", "After", "Frozen", "AllowReturns"):
        assert f"cannot honour {rule}" in str(caught.value)


def test_rules_that_are_part_of_scoring_are_honoured():
    products = {"A": {"Ink": 1}, "B": {"Price": 10}, "C": {"Release": 9, "Deadline": 1}}
    problem = shop(products, slots=3, resources={"Ink": 1}, return_after_days=1)
    result = solve(problem, Settings(method="paper", generations=30))
    assert result.plan.units == {"A": 1, "B": 2}

"""The scorer against the plant model written out plainly, on plants that mix every rule."""

import random

import pytest
from pytest import approx

from pcsched import score
from pcsched.model.numeric import arrays_of
from pcsched.scoring.plan import read_chromosome
from pcsched.scoring.population import score_population, stack
from tests.solver.plain import PlainScorer, random_genes
from tests.solver.problems import crewed_shops, job_shops, random_plant


@pytest.mark.parametrize("make", [random_plant, job_shops, crewed_shops])
@pytest.mark.parametrize("seed", range(80))
def test_the_scorer_agrees_with_the_plain_model(seed, make):
    problem, rng = make(seed, operations=(5, 12)[seed % 2]), random.Random(seed)
    plain, arrays = PlainScorer(problem), arrays_of(problem)
    assert (problem.names, problem.aim) == (tuple(plain.jobs), plain.objective)
    chromosomes = [random_genes(problem, rng) for _ in range(12)]
    wanted = [plain(genes) for genes in chromosomes]

    for genes, want in zip(chromosomes[:3], wanted, strict=False):
        plan = score(problem, genes)
        assert list(plan.genes) == want.genes
        assert list(plan.finish) == approx(want.finish, abs=1e-6)
        assert list(plan.schedule["Changeover"]) == approx(want.changeovers)
        assert [limit.used for limit in plan.limits] == approx(want.used)
        assert (plan.fitness, plan.profit) == approx((want.fitness, want.profit), abs=1e-6)
        assert plan.satisfaction == approx(want.satisfaction, abs=1e-6)
        assert {violation.split(":")[0] for violation in plan.violations} == want.broken

    scores = score_population(arrays, stack([read_chromosome(problem, c) for c in chromosomes]))
    assert list(scores.length) == [len(want.genes) for want in wanted]
    assert list(scores.fitness) == approx([want.fitness for want in wanted], abs=1e-6)
    assert list(scores.breaches > 0) == [bool(want.broken) for want in wanted]

import random
from itertools import islice

import pytest

import blockyard
from blockyard._conform.cases import LARGE, RANDOM, cases, demanding_cases
from blockyard._conform.disguises import DISGUISES
from blockyard._conform.ruled_yards import ruled_trap_yards
from instances.instance import RULES
from tests.yards import TINY, TINY_WITH_RULES, optimum

SHIPPED = demanding_cases()


def test_the_plan_of_each_demanding_yard_is_optimal():
    small = [case for case in SHIPPED if case.need != LARGE]
    assert [case.cost for case in small] == [optimum(case.yard) for case in small]


def test_the_optimum_of_each_large_yard_is_certified():
    large = [case for case in SHIPPED if case.need == LARGE]
    assert [blockyard.certify(case.yard, case.plan).lower_bound for case in large] == [case.cost for case in large]


@pytest.mark.sampled
@pytest.mark.parametrize("disguise", DISGUISES.values(), ids=DISGUISES)
def test_a_disguise_keeps_the_optimum_and_its_plan(disguise):
    rng = random.Random(0)
    for yard, least in ((yard, least) for yard, least in TINY[::3] + TINY_WITH_RULES if least is not None):
        disguised, plan = disguise(yard, blockyard.solve(yard, "exhaustive").plan, rng)
        assert optimum(disguised) == blockyard.check(disguised, plan).relocations == least


def test_the_stream_repeats_for_a_seed_and_few_of_its_yards_are_free():
    first = list(islice(cases(1), 600))
    assert first[:60] == list(islice(cases(1), 60)) != list(islice(cases(2), 60))
    assert {case.yard.name for case in SHIPPED} <= {case.yard.name for case in first[:200]}
    assert sum(case.cost == 0 for case in first if case.need == RANDOM) < 0.25 * sum(c.need == RANDOM for c in first)


def test_each_trap_of_the_added_rules_has_a_plan():
    assert None not in map(optimum, ruled_trap_yards())


@pytest.mark.parametrize(
    "rules", [{"row_lengths"}, {"row_lengths", "lengths"}, {"allowed_rows"}, {"early_moves"}, {*RULES}]
)
def test_the_stream_uses_each_rule_that_is_declared_and_no_other(rules):
    assert {rule for case in islice(cases(0, rules), 80) for rule in case.yard.rules} == rules

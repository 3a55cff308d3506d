"""Whatever is done to a certificate, no false claim passes, and the checker never crashes."""

import json
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import blockyard
from instances.certificate import certificate_verdict
from tests.effort import share
from tests.yards import TINY, optimum

JUNK = [None, True, False, 1.0, 0.5, float("nan"), float("inf"), -1, 0, 10**30, "1", [], {}, [[]], {"sum": []}]


@cache
def certified():
    """Yards that cost something or have no plan, each with its optimum and its certificate."""
    costly = [(yard, best) for yard, best in TINY if best != 0][:90]
    costly.append((blockyard.reduce([6, 1, 2, 3, 4, 5], 3, 2), optimum(blockyard.reduce([6, 1, 2, 3, 4, 5], 3, 2))))
    return [(yard, best, blockyard.certify(yard, solver="exhaustive").to_json()) for yard, best in costly]


def verdict(yard, document):
    return certificate_verdict(yard, json.dumps(document).encode())


def places(value, path=()):
    yield path
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield from places(value[key], (*path, key))


def tamper(document, rng):
    """Replace, negate, nudge, drop or repeat any one part."""
    *path, key = rng.choice(list(places(document))[1:])
    holder = document
    for step in path:
        holder = holder[step]
    value, how = holder[key], rng.randrange(4)
    if how == 0:
        del holder[key]
    elif how == 1 and type(value) is int:
        holder[key] = rng.choice([-value, value + 1, value - 1, value * 1000])
    elif how == 2 and isinstance(holder, list):
        holder.insert(key, value)
    else:
        holder[key] = json.loads(json.dumps(rng.choice(JUNK)))


@settings(max_examples=share(1500))
@given(st.randoms(use_true_random=True))
def test_no_tampering_gets_a_false_claim_through(rng):
    yard, best, text = rng.choice([case for case in certified() if case[1] is not None])
    document, lie = json.loads(text), rng.choice([{"lower_bound": best + 1}, {"lower_bound": None, "infeasible": True}])
    for _ in range(rng.randrange(4)):
        tamper(document, rng)
    assert not verdict(yard, document | lie | {"plan": None}).valid
    found = verdict(yard, document)
    assert not found.valid or found.certified_bound <= best <= (found.relocations or best)


@settings(max_examples=share(200))
@given(st.randoms(use_true_random=True))
def test_on_an_easier_yard_only_a_true_claim_passes(rng):
    yard, _, text = rng.choice(certified())
    easier = rng.choice(
        [
            {"row_capacity": yard.row_capacity + 1},
            {"rows": [*yard.rows, []]},
            {"move_limit": None if yard.move_limit is None else yard.move_limit + 1},
            {"rows": [row[::-1] for row in yard.rows]},
            {"retrieve": dict(list(yard.retrieve.items())[1:])},
        ]
    )
    other = yard.replace(**easier)
    found = verdict(other, json.loads(text) | {"plan": None})
    if found.valid and (best := optimum(other)) is not None:
        assert found.certified_bound is not None
        assert found.certified_bound <= best


@pytest.fixture
def branching():
    yard, _, text = max(certified(), key=lambda case: case[2].count("at_most"))
    document = json.loads(text)
    assert len(document["proof"]) >= 3
    assert verdict(yard, document).valid
    return yard, document


def test_a_proof_with_any_node_dropped_is_refused(branching):
    yard, document = branching
    proof = document["proof"]
    assert not any(verdict(yard, document | {"proof": proof[:k] + proof[k + 1 :]}).valid for k in range(len(proof)))
    assert "leaves a case open" in verdict(yard, document | {"proof": proof[:-1]}).message


@pytest.mark.parametrize("change", [float, lambda _: float("nan"), bool, str, lambda y: -y])
def test_multipliers_of_another_type_or_sign_are_refused(branching, change):
    yard, document = branching
    document["proof"][-1]["multipliers"] = list(map(change, document["proof"][-1]["multipliers"]))
    assert not verdict(yard, document).valid


def test_a_branch_at_a_fraction_is_refused_since_it_would_skip_a_case(branching):
    yard, document = branching
    document["proof"][0]["at_most"] -= 0.5
    assert "whole number" in verdict(yard, document).message


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda text: text[: len(text) // 2], "not valid JSON"),
        (lambda text: text[:-1] + ', "lower_bound": 0}', "key is repeated"),
        (lambda text: text[:-1] + ', "status": "optimal"}', "only the keys"),
        (lambda text: text.replace('"proof": [', '"proof": ' + "[" * 10**5), "not valid JSON"),
        (
            lambda text: text.replace('"proof": [', '"proof": [' + '{"sum": [0], "at_most": 0},' * 999),
            "tree is too large",
        ),
        (lambda text: text.replace('"multipliers": [', '"multipliers": [' + "9" * 5000), "not valid JSON"),
        (lambda text: text + " " * 2**26, "too large"),
    ],
)
def test_a_broken_or_oversized_file_is_refused(branching, edit, message):
    yard, document = branching
    found = certificate_verdict(yard, edit(json.dumps(document)).encode())
    assert not found.valid
    assert message in found.message


def test_a_format_that_is_spelt_with_an_escape_is_still_checked_as_a_certificate(run, here):
    certificate = blockyard.certify(blockyard.example("walkthrough")).to_dict() | {"proof": []}
    (here / "c.json").write_text(json.dumps(certificate).replace("certificate/", "\\u0063ertificate\\/"))
    assert run("check", "example:walkthrough", "c.json").code == 1


def test_a_yard_whose_inequalities_would_take_long_to_write_is_refused():
    yard = blockyard.Instance(periods=30_000, row_capacity=1, rows=[["a"]], retrieve={"a": range(1, 30_001)})
    claim = {"format": "blockyard-certificate/1", "lower_bound": 1, "infeasible": False, "proof": []}
    assert "too large" in verdict(yard, claim).message


def test_a_long_horizon_with_early_moves_is_refused_before_anything_is_built():
    yard = blockyard.Instance(periods=100_000, row_capacity=1, rows=[["a"]], early_moves=True)
    claim = blockyard.Certificate(format="blockyard-certificate/2", lower_bound=1, infeasible=False, proof=[])
    assert "too large" in blockyard.check(yard, claim).message


@pytest.mark.parametrize("format_", ["blockyard-certificate/1", "blockyard-certificate/2"])
def test_a_proof_under_the_papers_rules_does_not_pass_under_early_moves(format_):
    """The optimum is 2, and with an early move it is 1."""
    yard = blockyard.Instance(periods=2, row_capacity=3, rows=[["a"]], store={"b": [1], "c": [1]}, retrieve={"a": [2]})
    certificate = blockyard.certify(yard).model_copy(update={"format": format_, "plan": None})
    assert certificate.lower_bound == 2
    assert not blockyard.check(yard.replace(early_moves=True), certificate).valid

"""Programs keep working. Each file in data/released describes a release: additions pass, and nothing else does."""

import json
import shutil

import pytest

import blockyard
from tests.released import surface
from tests.yards import DATA

RELEASES = {path.stem: json.loads(path.read_text("utf-8")) for path in (DATA / "released").glob("*.json")}
assert RELEASES
each_release = pytest.mark.parametrize("released", RELEASES.values(), ids=RELEASES)


def losses(released, now, place=""):
    """What a program written against `released` would miss in `now`."""
    if isinstance(released, list):
        return [f"{place}: {item} is gone" for item in released if item not in now]
    if not isinstance(released, dict):
        return [] if released == now else [f"{place} was {released}, and is {now}"]
    found = [f"{place}/{key} is gone" for key in released if key not in now]
    found += [loss for key in released if key in now for loss in losses(released[key], now[key], f"{place}/{key}")]
    found += [f"{place}/{key} is new, and required" for key in now if key not in released and required(now[key])]
    return found


def required(facts):
    """Whether these are the facts of an argument or a flag that every caller must give."""
    return isinstance(facts, dict) and facts.get("required") is True


@each_release
@pytest.mark.parametrize("part", ["names", "returned_values", "commands", "choices"])
def test_nothing_that_was_released_is_gone_or_changed(released, part):
    assert losses(released[part], getattr(surface, part)()) == []


@each_release
def test_json_has_every_key_that_it_had(released, run):
    assert losses(released["printed_keys"], surface.printed_keys(lambda *words: run(*words).out)) == []


@each_release
def test_a_seed_gives_the_yard_that_it_always_gave(released):
    assert surface.generated().items() >= released["generated"].items()


def test_a_released_campaign_is_resumed_with_nothing_run_again(here):
    shutil.copytree(DATA / "released/campaign-1cedeca", here, dirs_exist_ok=True)
    before = {path: path.read_bytes() for path in here.glob("campaign/**/*.json")}
    counts = []
    campaign = blockyard.bench(
        ["example:two-rows", blockyard.generate(3, 3, 5, 0.8, seed=1)],
        ["auto", "search[iterations=10]", "stays", "mine.py:mine"],
        "campaign",
        time_limit=5,
        on_progress=lambda done, total: counts.append((done, total)),
    )
    assert (counts, campaign.missing) == ([(8, 8)], 0)
    assert {path: path.read_bytes() for path in here.glob("campaign/**/*.json")} == before


def released_function(instance, solver="auto", *, seed=0): ...
def with_an_addition(instance, solver="auto", *, seed=0, hint=None): ...
def with_a_rename(yard, solver="auto", *, seed=0): ...
def with_a_removal(instance, solver="auto"): ...
def with_an_insertion(instance, hint=None, solver="auto", *, seed=0): ...
def with_another_default(instance, solver="stays", *, seed=0): ...
def with_a_new_demand(instance, solver="auto", *, seed=0, hint): ...


@pytest.mark.parametrize(
    "now", [with_an_addition, with_a_rename, with_a_removal, with_an_insertion, with_another_default, with_a_new_demand]
)
def test_only_an_addition_passes(now):
    lost = losses(surface.describe(released_function), surface.describe(now))
    assert (lost == []) == (now is with_an_addition)

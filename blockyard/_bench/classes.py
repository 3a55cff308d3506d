"""The tables by class of instance: the solvers side by side, their linear relaxations, and their spread over seeds."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from statistics import fmean, stdev

from blockyard._bench.cautions import about_the_means
from blockyard._bench.credit import Credit
from blockyard._bench.measures import Measures, by_solver, mean, shifted_mean
from blockyard._bench.sheets import Remark, Sheet, Value
from blockyard._bench.tables import GAP_NOTE, SGM_NOTE, contradictions_of, solver_label, warnings_of
from blockyard._console.text import rows_text
from instances.errors import listed, shortened
from instances.instance import Instance

_TIGHT = 1e-6  # a bound so near a whole number counts as that number


def classes_of(yards: Mapping[str, Instance]) -> dict[str, str]:
    """Each yard's class: `class` in its `meta`, or else its name less the number at its end, or else its size.

    `generate` gives one name to yards of any fill. So those of its knobs that differ within a class divide it.
    """
    stems = {name: _stem(yard) for name, yard in yards.items()}
    knobs = {name: _knobs(yard) for name, yard in yards.items()}
    values = defaultdict(set)
    for name, own in knobs.items():
        for knob, value in own.items():
            values[stems[name], knob].add(value)
    return {
        name: " ".join(
            [stem, *(f"{knob}={value}" for knob, value in knobs[name].items() if len(values[stem, knob]) > 1)]
        )
        for name, stem in stems.items()
    }


def _stem(yard: Instance) -> str:
    if yard.meta.get("class") is not None:
        return str(yard.meta["class"])
    numbered = re.fullmatch(r"(.*?[^\W_])[\W_]*(?:seed)?(?<!\d)\d+", yard.name[:200])
    return numbered[1] if numbered else f"{len(yard.rows)} x {rows_text(yard)}"


def _knobs(yard: Instance) -> dict[str, str]:
    recipe = yard.meta.get("generator")
    if not isinstance(recipe, dict) or yard.meta.get("class") is not None:
        return {}
    return {
        knob: f"{value:.3g}" if isinstance(value, float) else str(value)
        for knob, value in recipe.items()
        if knob != "seed"
    }


def classes_sheet(measures: Measures) -> Sheet:
    """A line for each class and solver."""
    header = ["class", "solver", "runs", "solved", "plans", "borrowed", "compared", "mean plan", "gap %"]
    header += ["known gap %", "proof gap %", "SGM s"]
    lines: list[list[Value]] = [
        [
            *(name, solver_label(line), line.runs, line.solved, line.plans, line.borrowed, line.compared),
            *(line.relocations, line.gap, line.known_gap, line.proof_gap, line.seconds),
        ]
        for name, credits in _by_class(measures).items()
        for line in measures.summaries(credits)
    ]
    notes = [measures.report.method, GAP_NOTE, SGM_NOTE]
    warnings = warnings_of(measures, has_means=False) + [
        remark._replace(fact=f"{name}: {remark.fact}")
        for name, credits in _by_class(measures).items()
        for remark in about_the_means(credits)
    ]
    return Sheet(header, lines, 2, notes, warnings, ("borrowed", "known gap %"), grouped=True)


def relaxation_sheet(measures: Measures) -> Sheet:
    """For each class and formulation: the linear relaxation's optimum, and how far it is below the best plan."""
    header = ["class", "solver", "yards", "relaxed", "compared", "LP bound", "best plan", "LP gap %", "tight"]
    best = {name: known.relocations for name, known in measures.known.items()}
    best |= {name: min(cost, best.get(name, cost)) for name, cost in measures.best.items()}
    relaxed = {solver for solver, own in by_solver(measures.credits).items() if _relaxations(measures, own)}
    lines: list[list[Value]] = []
    for name, credits in _by_class(measures).items():
        yards = {credit.run.instance for credit in credits}
        values = {solver: _relaxations(measures, own) for solver, own in by_solver(credits).items()}
        compared = sorted(yards.intersection(best, *filter(None, values.values())))
        for solver, own in values.items():
            pairs = [(own[yard], best[yard]) for yard in compared if own]
            gaps = (100 * (plan - bound) / max(plan, 1) for bound, plan in pairs)
            means = [mean(bound for bound, _ in pairs), mean(plan for _, plan in pairs), mean(gaps)]
            tight = sum(bound > plan - 1 + _TIGHT for bound, plan in pairs)
            lines += [[name, solver, len(yards), len(own), len(pairs), *means, tight]] * (solver in relaxed)
    notes = [
        "The LP bound is the optimum of the linear relaxation, in floating point, before any presolve or cut. Its gap "
        "is (best plan - LP bound) / best plan. It is tight if it rounds up to the best plan.",
        "Means are over the compared yards, on which all these solvers have an LP bound.",
    ]
    lacking = defaultdict(list)
    for (yard, solver), found in measures.campaign.relaxations.items():
        lacking[solver, found.message].append(yard)
    warnings = [
        Remark(f"{solver} has no LP bound on {listed(yards, 5)}.", shortened(why, 300))
        for (solver, why), yards in lacking.items()
        if why
    ]
    warnings += contradictions_of(measures.report)
    return Sheet(header, lines, 2, notes, warnings, grouped=True)


def seeds_sheet(measures: Measures) -> Sheet:
    """For each class and solver: how much the plan and the time depend on the seed."""
    header = ["class", "solver", "seeds", "yards", "compared", "mean plan", "plan SD", "best seed", "worst seed"]
    header += ["fastest SGM s", "slowest SGM s"]
    lines: list[list[Value]] = []
    for name, credits in _by_class(measures).items():
        seeds = sorted({credit.run.seed for credit in credits})
        runs = {solver: _with_every_seed(own, seeds) for solver, own in by_solver(credits).items()}
        planned = [{y for y, rs in own.items() if all(r.relocations is not None for r in rs)} for own in runs.values()]
        yards, compared = _common(map(set, runs.values())), _common(planned)
        for (solver, own), has_plans in zip(runs.items(), planned, strict=True):
            plans = [[run.relocations or 0 for run in own[yard]] for yard in compared if has_plans]
            lines.append([name, solver, len(seeds), *_spread([own[yard] for yard in yards if own], plans)])
    notes = [
        "Times are for the yards that all solvers have run with every seed. Plans are for the compared yards, on which "
        "all solvers that have plans have one with every seed. SD is the standard deviation over the seeds of one "
        "yard, as a mean over those yards. The best and the worst seed show their mean plans.",
        SGM_NOTE,
    ]
    return Sheet(header, lines, 2, notes, warnings_of(measures, has_means=False), grouped=True)


def _by_class(measures: Measures) -> dict[str, list[Credit]]:
    classes, found = classes_of(measures.campaign.instances), defaultdict(list)
    for credit in measures.credits:
        found[classes[credit.run.instance]].append(credit)
    return dict(found)


def _relaxations(measures: Measures, credits: list[Credit]) -> dict[str, float]:
    values = ((credit.run.instance, measures.campaign.relaxation_of(credit.run)) for credit in credits)
    return {yard: value for yard, value in values if value is not None}


def _with_every_seed(credits: list[Credit], seeds: list[int]) -> dict[str, list[Credit]]:
    """One solver's runs by yard and in the order of the seeds, for the yards that have them all."""
    by_yard = defaultdict(list)
    for credit in sorted(credits, key=lambda credit: credit.run.seed):
        by_yard[credit.run.instance].append(credit)
    return {yard: runs for yard, runs in by_yard.items() if len(runs) == len(seeds)}


def _common(yards: Iterable[set[str]]) -> list[str]:
    """A solver that has no yard at all does not narrow those of the others."""
    filled = [own for own in yards if own]
    return sorted(set.intersection(*filled)) if filled else []


def _spread(runs: list[list[Credit]], plans: list[list[int]]) -> list[Value]:
    """Both are by yard, and then by seed."""
    plan_by_seed = [fmean(costs) for costs in zip(*plans, strict=True)]
    time_by_seed = [shifted_mean(credits) for credits in zip(*runs, strict=True)]
    deviation = mean(map(stdev, plans)) if len(plan_by_seed) > 1 else None
    ends = [end(values, default=None) for values in (plan_by_seed, time_by_seed) for end in (min, max)]
    return [len(runs), len(plans), mean(plan_by_seed), deviation, *ends]

"""Campaigns made up from one saved run."""

import csv
import io
from dataclasses import replace

import blockyard
from tests.yards import DATA

SAVED = blockyard.read_campaign(DATA / "formats/campaign-1")
EXACT = next(run for run in SAVED.runs if (run.instance, run.solver) == ("walkthrough", "stays"))
NO_PLAN = {"status": "unknown", "plan": None, "relocations": None, "lower_bound": 0}


def made_up(runs, yards=None):
    """Each run is (yard, solver, seed, changes to the result of stays). A yard is by default the walkthrough."""
    made = [
        EXACT.model_copy(update={"instance": yard, "solver": solver, "seed": seed, "result": changed(changes)})
        for yard, solver, seed, changes in runs
    ]
    copies = {run.instance: SAVED.instances["walkthrough"].replace(name=run.instance) for run in made}
    return replace(SAVED, runs=tuple(made), instances=yards or copies)


def changed(changes):
    return EXACT.result.model_copy(update=changes)


def planned(yard, solver):
    """The changes that give a result this solver's plan, and no bound."""
    result = blockyard.solve(yard, solver)
    return {"status": "feasible", "plan": result.plan, "relocations": result.relocations, "lower_bound": 0}


def lines(campaign, table):
    return list(csv.DictReader(io.StringIO(blockyard.report_table(campaign, table, "csv"))))

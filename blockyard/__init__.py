"""Plan shipyard block storage, prove the plans optimal, and check why the problem is NP-hard.

The names in `__all__` are the whole public API. The other top-level packages are internal.
"""

from blockyard import _shadows  # noqa: F401

# isort: split
from blockyard._bench import notebook as _bench_notebook  # noqa: F401
from blockyard._bench.bench import bench
from blockyard._bench.experiment import experiment
from blockyard._bench.figures import plot_bounds, plot_cactus, plot_profile
from blockyard._bench.folder import Campaign, Run, read_campaign
from blockyard._bench.measures import Report, report
from blockyard._bench.publish import report_table, write_report
from blockyard._bench.tracking import depends_on
from blockyard._best_known import BestKnown, best_known
from blockyard._bound.bound import lower_bounds
from blockyard._catalogue import example, suite
from blockyard._certify.certify import certify
from blockyard._check.check import check
from blockyard._conform import notebook as _conform_notebook  # noqa: F401
from blockyard._conform.assertion import assert_conforms
from blockyard._conform.conform import conform
from blockyard._conform.result import Conformance
from blockyard._examples.examples import copy_examples
from blockyard._export.export import ModelSize, export
from blockyard._generate.generate import generate
from blockyard._homework.homework import homework
from blockyard._homework.key import Homework
from blockyard._homework.mark import Marks, mark
from blockyard._lesson.figure import plot_reduction
from blockyard._lesson.lesson import lesson
from blockyard._machine import versions as _versions
from blockyard._prepare.prepare import prepare
from blockyard._replan.replan import replan
from blockyard._replan.snapshot import snapshot
from blockyard._schema.schema import json_schema
from blockyard._show import notebook as _show_notebook  # noqa: F401
from blockyard._show.overview import plot_overview
from blockyard._show.show import show
from blockyard._show.timeline_figure import plot_timeline
from blockyard._show.yard_figures import plot_filmstrip, plot_yard
from blockyard._solve.registry import solver_names
from blockyard._solve.solve import solve
from blockyard._solve.trace_text import trace_text
from blockyard._verify import notebook as _verify_notebook  # noqa: F401
from blockyard._verify.registry import reduce
from blockyard._verify.result import Verification, save_certificates
from blockyard._verify.verify import verify
from cpmodels.engine.formulation import Formulation, TooLarge
from cpmodels.engine.solver import formulation
from heuristic.two_phase.solver import Trace, trace_two_phase
from instances.certificate import Certificate
from instances.checker import Move, Verdict, replay
from instances.errors import InputError, Notice, SolverError
from instances.feasibility import find_overflow
from instances.files.reading import read_certificate, read_instance, read_plan
from instances.files.writing import write_certificate, write_instance, write_moves, write_plan
from instances.instance import Instance
from instances.plan import Plan
from instances.result import Progress, Result
from instances.solving.answer import Answer
from instances.solving.settings import Settings
from instances.solving.support import no_move_limits, supports
from reductions.arrivals import arrivals
from reductions.mes import Problem, permutation_graph, solve_mes
from reductions.reduction import Reduction
from reductions.source import Source
from reductions.theorem1 import theorem1

__version__ = _versions()["blockyard"]

__all__ = [
    "Answer",
    "BestKnown",
    "Campaign",
    "Certificate",
    "Conformance",
    "Formulation",
    "Homework",
    "InputError",
    "Instance",
    "Marks",
    "ModelSize",
    "Move",
    "Notice",
    "Plan",
    "Problem",
    "Progress",
    "Reduction",
    "Report",
    "Result",
    "Run",
    "Settings",
    "SolverError",
    "Source",
    "TooLarge",
    "Trace",
    "Verdict",
    "Verification",
    "arrivals",
    "assert_conforms",
    "bench",
    "best_known",
    "certify",
    "check",
    "conform",
    "copy_examples",
    "depends_on",
    "example",
    "experiment",
    "export",
    "find_overflow",
    "formulation",
    "generate",
    "homework",
    "json_schema",
    "lesson",
    "lower_bounds",
    "mark",
    "no_move_limits",
    "permutation_graph",
    "plot_bounds",
    "plot_cactus",
    "plot_filmstrip",
    "plot_overview",
    "plot_profile",
    "plot_reduction",
    "plot_timeline",
    "plot_yard",
    "prepare",
    "read_campaign",
    "read_certificate",
    "read_instance",
    "read_plan",
    "reduce",
    "replan",
    "replay",
    "report",
    "report_table",
    "save_certificates",
    "show",
    "snapshot",
    "solve",
    "solve_mes",
    "solver_names",
    "suite",
    "supports",
    "theorem1",
    "trace_text",
    "trace_two_phase",
    "verify",
    "write_certificate",
    "write_instance",
    "write_moves",
    "write_plan",
    "write_report",
]

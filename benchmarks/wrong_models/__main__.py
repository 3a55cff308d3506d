"""Run `conform` at its defaults on each wrong model, or on those named: python benchmarks/wrong_models [RULE...]"""

import sys
from pathlib import Path

from models import RULES

import blockyard

for rule in sys.argv[1:] or RULES:
    report = blockyard.conform(f"{Path(__file__).with_name('models.py')}:restricted[rule={rule}]")
    found = report.counterexample
    verdict = f"{found.kind} on {len(found.instance.blocks)} blocks" if found else "NOT CAUGHT"
    print(f"{rule:56} {verdict:32} {report.failures:3} of {report.cases} yards {report.seconds:5.1f} s", flush=True)

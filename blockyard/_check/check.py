"""`check`: a plan, a result or a certificate, each by its own checker."""

from instances import checker
from instances.certificate import Certificate, certificate_verdict
from instances.checker import Verdict
from instances.instance import Instance
from instances.plan import Plan
from instances.result import Result


def check(instance: Instance, plan: Plan | Result | Certificate) -> Verdict:
    """Replay a plan, or a result's plan with the count that it states. Of a certificate, check the bound too."""
    if isinstance(instance, Instance) and isinstance(plan, Certificate):
        return certificate_verdict(instance, plan)
    return checker.check(instance, plan)

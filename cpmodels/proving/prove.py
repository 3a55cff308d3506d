"""From a claim to a certificate for as much of it as can be proved in the time."""

import math
from collections.abc import Callable
from contextlib import suppress

from cpmodels.engine.sizes import is_modest, stays_size
from cpmodels.proving.tree import Tree
from instances.certificate import Certificate, certificate_verdict
from instances.check_certificate import Refused, Relaxation, Yard
from instances.errors import SolverError
from instances.instance import Instance
from instances.plan import Plan
from instances.solving.settings import OutOfTime, Settings
from instances.solving.support import supports
from instances.solving.threads import interruptibly

_TOO_LARGE = "The yard is too large for a proof of this kind."


@supports("row_lengths", "lengths", "allowed_rows", "early_moves")
def prove(
    instance: Instance,
    plan: Plan | None,
    goal: float,
    settings: Settings,
    on_bound: Callable[[float], None] = lambda _: None,
) -> Certificate:
    """Try to show that no plan has fewer than `goal` relocations. An infinite goal means that there is no plan.

    The certificate holds `plan`, and has passed the checker. An interrupt ends the search, and loses nothing.
    """
    tree, interrupted, why_short = None, False, "The time ran out. A longer --time-limit may certify more."
    try:
        with suppress(OutOfTime):
            if goal > 0:
                model = interruptibly(lambda: _relaxation_of(instance), settings)
                tree = interruptibly(lambda: Tree(model, goal, settings), settings)
                why_short = tree.grow(on_bound)
                if goal == math.inf and tree.has_point:  # a plan exists after all, so its cost can be bounded
                    tree = Tree(model, sum(model.highest[k] for k in model.relocations) + 1, settings)
                    why_short = tree.grow(on_bound)
    except Refused:
        why_short = _TOO_LARGE
    except KeyboardInterrupt:
        interrupted, why_short = True, "Interrupted. This is the best so far."
    bound = tree.bound if tree else 0
    certificate = Certificate(
        format="blockyard-certificate/2" if instance.rules else "blockyard-certificate/1",
        instance=instance.name,
        lower_bound=None if bound == math.inf else int(bound),
        infeasible=bound == math.inf,
        plan=plan,
        proof=tree.proof() if tree else [],
    )
    verdict = certificate_verdict(instance, certificate)
    if not verdict.valid:
        raise SolverError(f"The checker refuses the certificate that was found. {verdict.message}", "false-bound")
    proved = verdict.message if bound > 0 or goal == 0 else "No bound was proved."
    message = f"{proved} {why_short}" if bound < goal else proved
    ending = {"relocations": verdict.relocations, "message": message, "interrupted": interrupted}
    return certificate.model_copy(update=ending)


def _relaxation_of(instance: Instance) -> Relaxation:
    """The relaxation is as large as `stays`, whose size can be told before anything is built."""
    if not is_modest(*stays_size(instance)):
        raise Refused(_TOO_LARGE)
    return Relaxation(Yard(instance.to_dict()))

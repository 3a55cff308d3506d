"""The default solver."""

from dataclasses import replace

from heuristic.two_phase import two_phase
from instances.answer import Answer, Settings
from instances.instance import Instance


def auto(instance: Instance, settings: Settings) -> Answer:
    """Two-phase, then stays from its plan."""
    hint = two_phase(instance, replace(settings, options={})).plan
    settings.report(Answer(hint))
    from cpmodels.stays import stays

    return stays(instance, replace(settings, hint=hint))

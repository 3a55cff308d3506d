"""The wrong models as one plug-in: models.py:restricted[rule=relocated_at_most_once]"""

import inspect

import first
import second
import third
from view import View

import blockyard

RULES = {
    name: function
    for module in (first, second, third)
    for name, function in vars(module).items()
    if inspect.isfunction(function) and function.__module__ == module.__name__ and not name.startswith("_")
}


@blockyard.formulation
def restricted(instance: blockyard.Instance, rule: str) -> blockyard.Formulation:
    view = View(instance)
    RULES[rule](view)
    return view.built

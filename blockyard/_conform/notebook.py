"""How a `Conformance` displays itself in Jupyter. Importing this module turns that on."""

from blockyard._conform.result import Conformance
from blockyard._conform.text import conformance_text
from blockyard._drawing.render import render_for_jupyter
from instances.document import as_html


@as_html.register
def _conformance(report: Conformance) -> str:
    return render_for_jupyter(f"conform {report.solver}", text=conformance_text(report))

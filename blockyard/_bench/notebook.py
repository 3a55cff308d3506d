"""How a `Report` displays itself in Jupyter. Importing this module turns that on."""

from blockyard._bench.measures import Report
from blockyard._bench.sheets import Remark
from blockyard._bench.tables import doubts_of, summary_sheet
from blockyard._drawing.render import render_for_jupyter
from instances.document import as_html


@as_html.register
def _report(report: Report) -> str:
    sheet = summary_sheet(report, [*map(Remark, report.cautions), *doubts_of(report)])
    return render_for_jupyter("The solvers side by side", table=sheet.cells(), notes=sheet.footnotes)

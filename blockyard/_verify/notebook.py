"""How a `Verification` displays itself in Jupyter. Importing this module turns that on."""

from blockyard._drawing.render import render_for_jupyter
from blockyard._verify.result import Verification
from blockyard._verify.text import size_lines, verification_headline, verification_text
from instances.document import as_html


@as_html.register
def _verification(report: Verification) -> str:
    working = verification_text(report) if report.case else None
    return render_for_jupyter(verification_headline(report), table=size_lines(report), text=working)

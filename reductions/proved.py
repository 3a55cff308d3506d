"""The reductions from MES that the manual proves. A lesson or a homework can be made for each."""

from reductions.arrivals import arrivals
from reductions.theorem1 import theorem1

PROVED = {"theorem1": theorem1, "arrivals": arrivals}

from blockyard import _shadows
from blockyard._solving.solve import solve
from instances.files.reading import read_instance
from instances.instance import Instance

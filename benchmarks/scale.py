"""How time and memory grow with the yard: python benchmarks/scale.py. It needs a Unix system."""

import resource
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import blockyard


def side_by_side(name: str, small: Callable[[], object], large: Callable[[], object]) -> None:
    """The best of three runs of each, taken in turn."""
    best = [float("inf")] * 2
    for _ in range(3):
        for k, work in enumerate((small, large)):
            began = time.perf_counter()
            work()
            best[k] = min(best[k], time.perf_counter() - began)
    print(f"{name:24}{best[0]:8.3f} s {best[1]:8.3f} s   x {best[1] / best[0]:.1f}")


def solving() -> None:
    print("100 and 1,000 rows of 10 slots, 90 % full, 60 periods")
    yards = [blockyard.generate(rows, 10, 60, 0.9) for rows in (100, 1000)]
    side_by_side("two-phase", *(partial(blockyard.solve, yard, "two-phase") for yard in yards))
    quick, result = blockyard.solve(yards[1], "two-phase"), blockyard.solve(yards[1], time_limit=10, workers=2)
    beaten = next((step.seconds for step in result.history if (step.relocations or 10**9) < quick.relocations), None)
    print(f"two-phase {quick.relocations}; auto {result.relocations} with a bound of {result.lower_bound}")
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"auto is ahead after {beaten} s and ends after {result.seconds:.2f} s; peak memory {megabytes:.0f} MB")


def reading(folder: Path) -> None:
    print("\n10,000 and 100,000 blocks")
    yards = [blockyard.generate(rows, 10, 60, 0.75) for rows in (1000, 10_000)]
    for suffix in (".json", ".csv", ".xlsx"):
        readers = []
        for yard in yards:
            path = folder / f"{yard.name}{suffix}"
            blockyard.write_instance(yard, path)
            readers.append(partial(blockyard.read_instance, path, rows=len(yard.rows), row_capacity=10))
        side_by_side(f"read {suffix}", *readers)
    side_by_side("check", *(partial(blockyard.check, yard, blockyard.solve(yard, "two-phase")) for yard in yards))


if __name__ == "__main__":
    warnings.simplefilter("ignore", blockyard.Notice)
    solving()
    with tempfile.TemporaryDirectory() as scratch:
        reading(Path(scratch))

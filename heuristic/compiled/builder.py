"""The process that compiles. It may outlive the run that started it, so that short runs too get the work done."""

from pathlib import Path

from filelock import FileLock


def build(mark: Path, example_calls: str) -> None:
    """Compile a kernel, and then make the file `mark`. Of several processes, one does this while the others wait."""
    with FileLock(mark.with_suffix(".lock")):
        if not (mark.exists() and mark.with_suffix(".code").exists()):
            mark.unlink(missing_ok=True)
            from heuristic.compiled.compiler import machine_code

            machine_code(example_calls, mark.with_suffix(".code"))
            mark.touch()

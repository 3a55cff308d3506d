"""`make test` takes a sample of the slow work. With BLOCKYARD_ALL_TESTS=1, as in `.ci/run`, it does all of it."""

import os

ALL = bool(os.environ.get("BLOCKYARD_ALL_TESTS"))
_ONE_IN = 4


def is_left_out(item, index):
    """A `slow` test is. Of a `sampled` one, only every fourth case is run. `index` counts the cases of one test."""
    is_skipped_case = item.get_closest_marker("sampled") and index % _ONE_IN
    return not ALL and bool(item.get_closest_marker("slow") or is_skipped_case)


def share(cases):
    """How many of so many random cases to try."""
    return cases if ALL else max(3, cases // 5)

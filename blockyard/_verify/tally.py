"""The counts of a sweep, or of a part of one."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from blockyard._verify.sweep import Item
from reductions.verifier import Case

COUNTS = ("cases", "yes", "no", "undecided", "failures")
COVERAGE = ("certificates", "plans", "cases_with_all_certificates", "cases_with_all_plans", "forward", "backward")


@dataclass
class Tally:
    """The edge cases have counts of their own. But they count in `sizes` too where they fail or are undecided."""

    sizes: dict[int, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    edges: Counter[str] = field(default_factory=Counter)
    sorts: Counter[str] = field(default_factory=Counter)
    kinds: Counter[str] = field(default_factory=Counter)
    coverage: Counter[str] = field(default_factory=Counter)
    kept: tuple[Item, Case] | None = None  # the first failure in the order of a sweep, or else the single case

    def total(self, name: str) -> int:
        """One of the counts, over all sizes."""
        return sum(counts[name] for counts in self.sizes.values())

    def add(self, item: Item, case: Case, keep: bool) -> None:
        """Count one case."""
        answer = case.mes and case.mes.sort
        maps = {"forward": case.forwards.count, "backward": case.backwards.count}
        answers = {"cases": True, "yes": answer == "yes", "no": answer not in (None, "yes")}
        trouble = {"undecided": case.undecided, "failures": case.kind}
        self.sizes[item.size].update(_holding(trouble if item.is_edge else answers | trouble | maps))
        if item.is_edge:
            self.edges.update(_holding(answers | trouble))
        elif answer:
            self.sorts[answer] += 1
        self.kinds.update([case.kind] if case.kind else [])
        complete = {"cases_with_all_certificates": case.forwards.is_all, "cases_with_all_plans": case.backwards.is_all}
        self.coverage.update(_holding(maps | complete), certificates=case.forwards.count, plans=case.backwards.count)
        if keep or case.kind:
            self._prefer((item, case))

    def absorb(self, other: "Tally") -> None:
        """Add the counts of another part."""
        for size, counts in other.sizes.items():
            self.sizes[size].update(counts)
        for name in ("edges", "sorts", "kinds", "coverage"):
            getattr(self, name).update(getattr(other, name))
        if other.kept:
            self._prefer(other.kept)

    def _prefer(self, kept: tuple[Item, Case]) -> None:
        def rank(item: Item, case: Case) -> tuple[bool, bool, int, int]:
            return case.kind is None, item.is_edge, item.size, item.number

        self.kept = min(self.kept or kept, kept, key=lambda pair: rank(*pair))


def _holding(facts: Mapping[str, object]) -> list[str]:
    return [name for name, fact in facts.items() if fact]

"""The colour of a block says how soon it leaves."""

from bisect import bisect_left
from dataclasses import dataclass
from datetime import timedelta

from blockyard._drawing.story import INK, STAYING, Story
from instances.errors import counted
from instances.instance import Instance, notation_of
from instances.notation import DAY

LONG = 28  # periods, from which a schedule counts as long
# From early leavers to late ones, ever darker, so that the order survives colour blindness and a grey print.
_RAMP = ((0xFD, 0xE7, 0x4C), (0x9A, 0xD8, 0x8C), (0x4F, 0xB6, 0xB0), (0x2B, 0x6C, 0xA8), (0x2D, 0x2A, 0x6E))
_SHADES = 6  # of a long schedule
_ROUND_WAITS = (1, 2, 3, 5, 7, 10, 14, 21, 30, 45, 60, 90, 120, 180, 270, 365)


@dataclass(frozen=True)
class Palette:
    """A block has the first of the `shades` whose limit it does not pass; the last has no limit.

    On a short schedule the limits are periods, so a block keeps its colour. On a long one, all blocks of a day would
    then look alike. So there the limits are waits: the periods that are left until the block leaves.
    """

    limits: list[int]
    by_wait: bool

    @classmethod
    def of(cls, story: Story) -> "Palette":
        """The limits of a long schedule give each shade to about as many of the blocks that are inside."""
        instance = story.instance
        periods = sorted({period for window in instance.retrieve.values() for period in window})
        if not periods or periods[-1] < LONG:
            return cls(periods[:-1], by_wait=False)
        stays = [leaves - instance.store.get(block, (0,))[0] for block, leaves in story.leaves.items()]
        return cls(sorted({_wait_that_covers(k / _SHADES, stays) for k in range(1, _SHADES)}), by_wait=True)

    @property
    def shades(self) -> list[tuple[str, str]]:
        """Each fill, with an ink that reads on it."""
        return [shade(k / max(1, len(self.limits))) for k in range(len(self.limits) + 1)]

    def colours(self, story: Story, period: int) -> dict[str, tuple[str, str]]:
        """The fill and the ink of each block at the end of a period."""
        shades, now = self.shades, period if self.by_wait else 0
        leaving = {block: shades[bisect_left(self.limits, leaves - now)] for block, leaves in story.leaves.items()}
        return dict.fromkeys(story.instance.blocks, (STAYING, INK)) | leaving

    def key(self, instance: Instance) -> list[tuple[str, str]]:
        """For a legend of waits: each fill, with what it means."""
        words = [*(_wait_text(instance, limit) for limit in self.limits), "later"]
        return [(fill, word) for (fill, _), word in zip(self.shades, words, strict=True)]


def shade(lateness: float) -> tuple[str, str]:
    """The fill and the ink for a block that leaves first (0) to last (1)."""
    at = min(int(lateness * (len(_RAMP) - 1)), len(_RAMP) - 2)
    share = lateness * (len(_RAMP) - 1) - at
    mixed = (round(a + share * (b - a)) for a, b in zip(_RAMP[at], _RAMP[at + 1], strict=True))
    return "#" + bytes(mixed).hex(), "#ffffff" if lateness > 0.68 else "#000000"


def _wait_that_covers(share: float, stays: list[int]) -> int:
    """A block that stays for n periods is seen once with each wait from n down to 1."""
    wanted = share * sum(stays)
    wait = bisect_left(range(max(stays) + 1), wanted, key=lambda wait: sum(min(stay, wait) for stay in stays))
    return min(_ROUND_WAITS, key=lambda near: abs(near - wait)) if wait <= _ROUND_WAITS[-1] else wait


def _wait_text(instance: Instance, periods: int) -> str:
    notation = notation_of(instance)
    if notation.start is None:
        return counted(periods, "period")
    wait = periods * notation.period_length
    return f"{wait / timedelta(hours=1):g} h" if wait % DAY else counted(wait.days, "day")

"""How many moves a second `search` makes, on a longer horizon and on more cores: python benchmarks/moves.py"""

import warnings

import blockyard

SECONDS = 10  # setting up and writing out the plan are on the clock too
RUNS = 2


def moves_a_second(yard: blockyard.Instance, workers: int) -> float:
    result = blockyard.solve(yard, "search", time_limit=SECONDS, workers=workers)
    return result.statistics["moves"] / result.seconds


def main() -> None:
    short, long = (blockyard.generate(13, 7, periods, 0.85, stay=30) for periods in (365, 3650))
    blockyard.solve(short, "search[iterations=1]", time_limit=600)  # this waits for the compiler
    cases = {
        "365 periods, 1 worker": (short, 1),
        "3,650 periods, 1 worker": (long, 1),
        "365 periods, 2 workers": (short, 2),
    }
    best = dict.fromkeys(cases, 0.0)
    for _ in range(RUNS):
        for name, case in cases.items():
            best[name] = max(best[name], moves_a_second(*case))
    for name, rate in best.items():
        print(f"{name:26}{rate:10,.0f} moves a second   x {rate / best['365 periods, 1 worker']:.2f}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", blockyard.Notice)
    main()

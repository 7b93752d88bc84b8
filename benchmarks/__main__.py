"""python -m benchmarks [SUITE ...]: print each suite as a Markdown table."""

import sys

from tabulate import tabulate

from bihrepro import thread_count

from .suites import SUITES


def main(names: list[str]) -> None:
    for name in set(names) - SUITES.keys():
        sys.exit(f"error: unknown suite {name!r}; valid names: {', '.join(SUITES)}")
    print(f"{thread_count()} threads. Run nothing else meanwhile.")
    for name in names or SUITES:
        print(f"\n{name}: {SUITES[name].__doc__}\n", flush=True)
        print(tabulate(list(SUITES[name]()), "keys", "github", floatfmt=".3g"), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])

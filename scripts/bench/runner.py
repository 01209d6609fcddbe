"""`ncs-conform run` on the reference: the whole suite, and very many small cases."""

import tempfile
from pathlib import Path

from timing import measure, print_table

CASES = 100_000
ROUNDS = 3


def write_cases(folder: Path) -> None:
    for i in range(CASES):
        path = folder / str(i // 1000) / f"{i}.ncs"
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"//@ profile: v1\n//@ out: {i}\n//@ value: {i * 3}\n"
                        f"fn main() {{\n    let n = {i};\n    print(n);\n    n * 3\n}}\n")


def row(label: str, command: list[str]) -> list[str]:
    """GNU time gives the peak, since a child of this process would start from ours."""
    runs = [measure(["time", "--format", "%M", *command]) for _ in range(ROUNDS)]
    best = min(runs, key=lambda cost: cost.wall)
    results = int(best.output.splitlines()[-1].split()[1])
    peak = max(int(cost.errors.split()[-1]) for cost in runs) * 1024 / 1e6
    return [label, str(results), f"{best.wall:.2f}", f"{results / best.wall:.0f}", f"{peak:.0f}"]


def report(conform: str) -> None:
    print(f"The runner, wall time, best of {ROUNDS}", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        cases = Path(scratch, "cases")
        cases.mkdir()
        write_cases(cases)
        print_table([
            ["run", "results", "seconds", "a second", "peak MB"],
            row("the whole suite", [conform, "run"]),
            row("small cases", [conform, "run", str(cases)]),
            row("small cases, --json", [conform, "run", "--json", f"{scratch}/r.json", str(cases)]),
        ])

"""How much longer ten times the input takes, by `ncs run --times`."""

from typing import Callable

from timing import measure, print_table

ROUNDS = 7


def looping(before: str, body: str) -> Callable[[int], str]:
    return lambda n: f"{before} let n = {n}; let mut i = 0; while i < n {{ {body} i += 1; }}"


def filled(n: int) -> str:
    fill = f"let mut xs = []; while xs.len() < {n} {{ xs.push(0); }}"
    return looping(fill, "xs[i] = i;")(n)


def functions(n: int) -> str:
    return "".join(
        f"fn f{i}(a: Int, b: [Int]) -> Int {{ match a {{ 0 => b[0], k => f{i // 2}(k - 1, b) }} }}\n"
        for i in range(n))


# What grows, the phase that is timed, the smaller size, and the script for a size.
SUBJECTS: list[tuple[str, str, int, Callable[[int], str]]] = [
    ("push", "run", 400_000, looping("let mut xs = [];", "xs.push(i);")),
    ("s = s + x", "run", 400_000, looping('let mut s = "";', 's = s + "abc";')),
    ("element assignment", "run", 400_000, filled),
    ("map insertion", "run", 20_000,
     looping("let mut m: {Int: Int} = {};", "m.insert(i * 7919 % n, i);")),
    ("parsing", "parse", 5_000, functions),
    ("checking", "check", 5_000, functions),
]


def best_milliseconds(ncs: str, source: str, phase: str) -> float:
    runs = [measure([ncs, "run", "--times", "-"], source).errors for _ in range(ROUNDS)]
    return min(float(line.split()[1]) for times in runs for line in times.splitlines()
               if line.startswith(phase))


def report(ncs: str) -> None:
    print(f"Growth on ten times the input, best of {ROUNDS}", flush=True)
    rows = [["work", "n", "n, ms", "10n, ms", "ratio"]]
    for name, phase, size, script in SUBJECTS:
        small, large = (best_milliseconds(ncs, script(n), phase) for n in (size, size * 10))
        rows.append([name, str(size), f"{small:.1f}", f"{large:.1f}", f"{large / small:.1f}"])
    print_table(rows)

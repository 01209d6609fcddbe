"""Each workload in Lua 5.4 and through each adapter, with step, memory and depth budgets on."""

import json
import sys
from pathlib import Path
from statistics import geometric_mean

from timing import measure, print_table

WORKLOADS = Path(__file__).parent / "workloads"
CORE = ["calls", "loops", "trees", "records"]  # the rest spend their time in the library
LIMITS = {"steps": 10**12, "memory": 2**29, "depth": 1000}
ROUNDS = 5


def adapter_seconds(command: list[str], name: str, expected: str) -> float:
    """Asks for the first profile that the adapter claims."""
    hello = '{"op":"hello","protocol":1}\n'
    profile = json.loads(measure(command, hello).output)["profiles"][0]
    request = {"op": "run", "id": 1, "profile": profile, "limits": LIMITS,
               "source": (WORKLOADS / f"{name}.ncs").read_text()}
    cost = measure(command, hello + json.dumps(request) + "\n")
    reply = json.loads(cost.output.splitlines()[1])
    if "error" in reply or reply["output"] != expected.splitlines():
        sys.exit(f"bench: {command} disagrees with Lua's {expected!r} on {name}: {reply}")
    return cost.cpu


def best_seconds(name: str, adapters: list[list[str]]) -> list[float]:
    """Lua's first. They take turns, so that a change in the machine's load falls on all."""
    rounds = []
    for _ in range(ROUNDS):
        lua = measure(["lua5.4", str(WORKLOADS / f"{name}.lua")])
        rounds.append([lua.cpu] + [adapter_seconds(each, name, lua.output) for each in adapters])
    return [min(column) for column in zip(*rounds)]


def report(adapters: dict[str, list[str]]) -> None:
    print(f"CPU time as a ratio to Lua 5.4's, best of {ROUNDS}", flush=True)
    rows = [["workload", "Lua, s", *adapters]]
    ratios = []
    for name in CORE + ["strings", "json"]:
        lua, *others = best_seconds(name, list(adapters.values()))
        ratios.append([seconds / lua for seconds in others])
        rows.append([name, f"{lua:.3f}", *(f"{ratio:.2f}" for ratio in ratios[-1])])
    for label, part in (("geometric mean, first four", ratios[:len(CORE)]),
                        ("geometric mean, all", ratios)):
        rows.append([label, "", *(f"{geometric_mean(column):.2f}" for column in zip(*part))])
    print_table(rows)

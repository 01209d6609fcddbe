"""Generates programs of the toy language, by the same contract as ncs-gen --jsonl."""

import json
import random
import re
import sys

# Each feature, and the share of programs that may use it.
FEATURES = {"+": 1, "-": 0.5, "*": 0.8, "/": 0.2, "max": 0.2, "min": 0.1, "neg": 0.1, "abs": 0.1,
            "sign": 0.1}


def option(name, default=None):
    return sys.argv[sys.argv.index(name) + 1] if name in sys.argv else default


def generate(seed, without):
    rng = random.Random(seed)
    allowed = [f for f, share in FEATURES.items() if rng.random() < share and f not in without]
    names, used, lines = [], set(), []

    def expression(depth):
        if depth == 0 or not allowed:
            return rng.choice([*names, "0", str(rng.randrange(100))])
        feature = rng.choice(allowed)
        used.add(feature)
        if feature in "+-*/":
            return f"({expression(depth - 1)} {feature} {expression(depth - 1)})"
        count = 2 if feature in ("max", "min") else 1
        return f"{feature}({', '.join(expression(depth - 1) for _ in range(count))})"

    for index in range(3):
        lines.append(f"let v{index} = {expression(2)};")
        names.append(f"v{index}")
        lines.append(f"if {index} + 1 {{ show(v{index}); }}")
    source = "\n".join(lines) + "\n"
    program = {"seed": seed, "source": source, "features": sorted(used)}
    if "--variants" in sys.argv:
        program["variants"] = [
            {"transform": "dead-code", "source": "if 0 { show(1 / 0); }\n" + source},
            {"transform": "rename", "source": re.sub(r"\bv(\d)", r"value\1", source)}]
    return program


first = int(option("--seed"))
for seed in range(first, first + int(option("--count"))):
    print(json.dumps(generate(seed, option("--without", "").split(","))))

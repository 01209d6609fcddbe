"""An adapter for a toy language, with the bugs that its arguments name planted in it.

    statement = "let" NAME "=" sum ";" | "show" "(" sum ")" ";" | ("if" | "while") sum block
    sum       = integers, names, + - * / from left to right, brackets, and calls of FUNCTIONS
"""

import json
import os
import re
import sys
import time

BUGS = set(sys.argv[1:])
FUNCTIONS = {"max": 2, "min": 2, "neg": 1, "abs": 1, "sign": 1}
KEYWORDS = {"let", "if", "while", "show", *FUNCTIONS}


class Stop(Exception):
    """An orderly error: its kind, then its message."""


class Parser:
    def __init__(self, source):
        self.tokens = re.findall(r"\w+|\S", re.sub("#.*", "", source))[::-1]

    def accept(self, *wanted):
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else None

    def expect(self, pattern):
        if not self.tokens or not re.fullmatch(pattern, self.tokens[-1]):
            raise Stop("Syntax", "unexpected token")
        return self.tokens.pop()

    def statements(self):
        body = []
        while self.tokens and self.tokens[-1] != "}":
            body.append(self.statement(self.expect("let|show|if|while")))
        return body

    def statement(self, word):
        if word in ("if", "while"):
            return word, self.sum(), self.expect("{") and self.statements(), self.expect("}")
        if word == "show":
            return word, self.arguments(1)[0], self.expect(";")
        return word, self.name(), self.expect("=") and self.sum(), self.expect(";")

    def name(self):
        return self.expect(rf"(?!({'|'.join(KEYWORDS)})$)[a-z]\w*")

    def arguments(self, count):
        values = [self.expect("," if i else r"\(") and self.sum() for i in range(count)]
        self.expect(r"\)")
        return values

    def sum(self):
        left = self.term()
        while operator := self.accept(*"+-*/"):
            left = (operator, left, self.term())
        return left

    def term(self):
        if function := self.accept(*FUNCTIONS):
            return function, *self.arguments(FUNCTIONS[function])
        if self.tokens[-1:] == ["("]:
            return self.arguments(1)[0]
        return int(self.tokens.pop()) if self.tokens and self.tokens[-1].isdigit() else self.name()


def die(words):
    print(f"process {os.getpid()}: {words}", file=sys.stderr, flush=True)
    os._exit(70)


def plant(name, a, b):
    """The result of an operation if a planted bug takes it over."""
    if name == "max" and "max" in BUGS:
        return min(a, b)
    if name == "sign" and "sign" in BUGS and a > 0:
        return 2
    if name == "/" and b == 0 and "zero" in BUGS:
        return 0
    if name == "*" and "times" in BUGS:
        raise Stop("Name", "no operator `*` \x1b[31m")
    if name == "neg" and "neg-crash" in BUGS:
        die(f"failed at negate.c:12 on {a}")
    if name == "min" and "min-crash" in BUGS:
        die("failed at least.c:40")
    if name == "abs" and "hang" in BUGS:
        time.sleep(600)
    return None


def operate(name, a, b=0):
    planted = plant(name, a, b)
    if planted is not None:
        return planted
    if name == "/" and b == 0:
        raise Stop("Zero", "division by zero")
    return {"+": a + b, "-": a - b, "*": a * b, "/": b and a // b, "max": max(a, b),
            "min": min(a, b), "neg": -a, "abs": abs(a), "sign": (a > 0) - (a < 0)}[name]


class Run:
    def __init__(self, steps):
        self.steps = steps
        self.output = []

    def value(self, node, names):
        self.steps -= 500 if "costly" in BUGS else 1
        if self.steps < 0:
            raise Stop("Steps", "out of steps")
        if isinstance(node, tuple):
            return operate(node[0], *(self.value(part, names) for part in node[1:]))
        if isinstance(node, int):
            return node
        if node not in names or ("forgets" in BUGS and node.startswith(("lost", "gone"))):
            raise Stop("Name", f"no name `{node}`")
        return names[node] + ("long-names" in BUGS and len(node) > 4)

    def block(self, body, names):
        for word, first, second, *_ in body:
            if word == "let":
                names[first] = self.value(second, names)
            elif word == "show":
                self.output.append(str(self.value(first, names)))
            while word in ("if", "while") and self.value(first, names):
                self.block(second, dict(names))
                if word == "if":
                    break


def answer(request, number):
    if request["op"] == "hello":
        return {"protocol": 1, "name": "+".join(["toy", *sorted(BUGS)]), "version": "1",
                "profiles": ["only"], "features": ["steps"], "pipeline": True}
    run = Run(request.get("limits", {}).get("steps", 10**6))
    reply = {"id": request["id"], "output": run.output, "effects": []}
    if "once" in BUGS and number == 3:
        run.output.append("stale")
    try:
        parser = Parser(request["source"])
        body = parser.statements()
        if parser.tokens:
            raise Stop("Syntax", "unexpected token")
        run.block(body, {})
        return {**reply, "value": "done"}
    except Stop as stop:
        kind, message = stop.args
        phase = "parse" if kind == "Syntax" else "run"
        return {**reply, "error": {"phase": phase, "kind": kind, "message": message}}


for number, line in enumerate(sys.stdin):
    print(json.dumps(answer(json.loads(line), number)), flush=True)

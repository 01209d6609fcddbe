"""An adapter for a language of one order a line, with the flaws that its arguments name.

    print TEXT | call NAME ARGUMENT | nest | hold BYTES | grind | forever | value TEXT
"""

import functools
import json
import os
import signal
import sys
import time

FLAWS = set(sys.argv[1:])
FEATURES = ["effects", "steps", "memory", "deadline"] + ([] if "no-depth" in FLAWS else ["depth"])
FATAL_NESTING = 37
has_failed = False


class Stop(Exception):
    """An orderly error, by its kind."""


@functools.cache
def fatal_nesting():
    """With the flaw `shifting`, it is one less in every third process."""
    if "shifting" not in FLAWS:
        return FATAL_NESTING
    with open("processes", "a") as tally:
        tally.write("|")
        return FATAL_NESTING - (tally.tell() % 3 == 0)


def covers(grant, capability, argument):
    if "any-name" not in FLAWS and grant["name"] != capability:
        return "name-prefix" in FLAWS and capability.startswith(grant["name"])
    scope = grant.get("scope")
    if scope is None or "no-scopes" in FLAWS or argument == scope:
        return True
    return argument.startswith(scope if "scope-prefix" in FLAWS else scope + "/")


class Run:
    def __init__(self, request):
        self.request = request
        self.limits = request.get("limits", {})
        self.used = {"steps": 0, "memory": 0, "depth": 0}
        self.reply = {"id": request["id"], "output": [], "effects": [], "value": "done"}

    def spend(self, budget, amount):
        self.used[budget] += amount
        if self.used[budget] > self.limits.get(budget, 10**9):
            raise Stop(budget.title())

    def call(self, name, argument):
        capability = next(entry["needs"] for entry in self.request["host"] if entry["call"] == name)
        if not any(covers(grant, capability, argument) for grant in self.request.get("grants", [])):
            raise Stop("Denied")
        self.reply["effects"].append(f"{name}({argument})")

    def nest(self):
        self.spend("depth", 1)
        is_fatal = "crash" in FLAWS or ("depth" not in self.limits and "unbounded" in FLAWS)
        if self.used["depth"] >= fatal_nesting() and is_fatal:
            print("overflow | <b>\x1b[31m", file=sys.stderr, flush=True)
            os.kill(os.getpid(), signal.SIGKILL)

    def hold(self, size):
        if "hog" in FLAWS and size >= 3000:
            self.hoard = b"x" * (90 << 20)
        self.spend("memory", size)

    def grind(self):
        if "hang" in FLAWS and self.used["steps"] > 1:
            time.sleep(600)
        if "hiccup" in FLAWS and not os.path.exists("hiccuped"):
            open("hiccuped", "w").close()
            time.sleep(600)

    def obey(self, order, *words):
        self.spend("steps", 1)
        if order == "print":
            self.reply["output"].append(words[0] + ("?" if has_failed and "stale" in FLAWS else ""))
        elif order == "value":
            self.reply["value"] = words[0] if "wrong" not in FLAWS else "<b>|`x`\x1b[31m"
        elif order == "hold":
            self.hold(int(words[0]))
        elif order == "forever":
            raise Stop("Steps" if "steps" in self.limits else "Time")
        else:
            getattr(self, order)(*words)

    def stop(self, kind):
        if kind == "Steps" and "swallow" in FLAWS:
            return
        if kind == "Steps" and "disorder" in FLAWS:
            self.reply["output"].reverse()
        if kind == "Steps" and "misname" in FLAWS:
            kind = "Memory"
        del self.reply["value"]
        self.reply["error"] = {"phase": "run", "kind": kind}
        if "leak" in FLAWS:
            self.reply["live_bytes"] = self.used["memory"]

    def answer(self):
        global has_failed
        if "silent" not in FLAWS:
            self.reply["live_bytes"] = 0
        try:
            if "refuse" in FLAWS:
                raise Stop("Denied")
            for line in filter(str.strip, self.request["source"].splitlines()):
                if not line.startswith("#"):
                    self.obey(*line.split())
        except Stop as stop:
            self.stop(stop.args[0])
            has_failed = True
        print(json.dumps(self.reply | {"steps": self.used["steps"]}), flush=True)
        if "afterwards" in FLAWS and self.used["depth"] >= FATAL_NESTING:
            os._exit(3)


for request in map(json.loads, sys.stdin):
    if request["op"] == "hello":
        hello = {"protocol": 1, "name": "fragile", "profiles": ["only"], "features": FEATURES}
        print(json.dumps(hello), flush=True)
    else:
        Run(request).answer()

"""`ncs serve`, line by line."""

import json
import unittest

from support import BIN, run


def serve(*requests):
    lines = [each if isinstance(each, str) else json.dumps(each) for each in requests]
    done = run(BIN / "ncs", "serve", stdin="\n".join(lines))
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.split("\n")[:-1]]


def request(source, **fields):
    return {"op": "run", "id": 5, "profile": "compat", "source": source, **fields}


class ServeTest(unittest.TestCase):
    def test_hello(self):
        [hello] = serve({"op": "hello", "protocol": 1, "unknown": True})
        self.assertEqual((hello["protocol"], hello["profiles"]), (1, ["v1", "compat"]))
        self.assertEqual(hello["features"], ["effects", "steps", "memory", "depth", "deadline"])

    def test_a_full_reply(self):
        [reply] = serve(request('print(kv::get("k\\0", [1, 2])); [3]', grants=[{"name": "kv"}],
                                host=[{"call": "kv::get", "needs": "kv", "returns": "\0\n"}]))
        self.assertGreater(reply.pop("steps"), 0)
        self.assertEqual(reply, {"id": 5, "output": ["\0\n"], "effects": ["kv::get(k\0, [1, 2])"],
                                 "value": "[3]", "value_kind": "List", "warnings": [], "live_bytes": 0})

    def test_every_character_comes_back(self):
        text = "".join(map(chr, range(256))) * 50 + "\0" * 5000 + "\u2028\U0001f600"
        [reply] = serve(request("a::b()", grants=[{"name": "a"}],
                                host=[{"call": "a::b", "needs": "a", "returns": text}]))
        self.assertEqual(reply["value"], text)

    def test_goes_on_after_each_malformed_request(self):
        malformed = ["{", "[]", "7", '"\udcff"', '{"op":"run","source":"\\ud800"}', "[" * 100000,
                     {"op": "walk"}, {"op": "run"}, request(7), request("1", profile="v9"),
                     request("1", limits=[]), request("1", limits={"steps": -1}),
                     request("1", limits={"depth": 1.5}), request("1", grants={}),
                     request("1", grants=[{"name": "a", "scope": []}]),
                     request("1", grants=[{"name": "fs.read\0x"}]), request("1", host=[{}]),
                     request("1", host=[{"call": "a::b", "needs": "a", "returns": []}])]
        *refusals, last = serve(*malformed, "", "\r", request("6 * 7"))
        self.assertEqual([reply["error"]["phase"] for reply in refusals], ["protocol"] * len(malformed))
        self.assertEqual(refusals[-1]["id"], 5)
        self.assertEqual(last["value"], "42")

    def test_budgets_of_zero_and_of_any_size(self):
        for size in (2**63 - 1, 2**64, 1e300):
            limits = dict.fromkeys(("steps", "memory", "depth", "deadline_ms"), size)
            [reply] = serve(request("[1]", limits=limits, grants=[{"name": "a", "scope": 80}]))
            self.assertEqual(reply.get("value"), "[1]", reply)
        for name, kind in (("steps", "Steps"), ("memory", "Memory"), ("depth", "CallDepth"),
                           ("deadline_ms", "Time")):
            [reply] = serve(request("[1]", limits={name: 0}))
            self.assertEqual(reply["error"]["kind"], f"LimitExceeded({kind})")

    def test_output_and_effects_have_caps(self):
        host = {"grants": [{"name": "a"}], "host": [{"call": "a::b", "needs": "a"}]}
        for source, kept in (("loop { print(); }", "output"), ("loop { a::b(); }", "effects")):
            [reply] = serve(request(source, **host))
            self.assertEqual(reply["error"]["kind"], "LimitExceeded(Memory)")
            self.assertGreater(len(reply[kept]), 10000)

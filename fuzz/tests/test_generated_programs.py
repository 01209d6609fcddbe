"""The generator's promises about its programs, held against the reference."""

import json
import unittest

from generated import json_lines, programs
from support import PLAIN_BIN, run

LIMITS = {"steps": 1_000_000, "memory": 16 << 20, "depth": 200}


def replies(profile, batch):
    requests = "".join(
        json.dumps({**program, "op": "run", "id": 1, "profile": profile, "limits": LIMITS}) + "\n"
        for program in batch)
    answers = json_lines(run(PLAIN_BIN / "ncs", "serve", stdin=requests))
    assert len(answers) == len(batch)
    return answers


def outcome(reply):
    return reply["output"], reply["effects"], reply.get("value"), reply.get("error", {}).get("kind")


class OnTheReference(unittest.TestCase):
    def check_batch(self, profile, *flags):
        batch = programs(2000, "--profile", profile, *flags, plain_build=True)
        loaded = finished = 0
        for program, reply in zip(batch, replies(profile, batch)):
            error, kinds = reply.get("error"), program.get("mistake", "").split("|")
            finished += error is None
            loaded += error is None or error["phase"] == "run"
            where = f"seed {program['seed']} of {profile} {flags}: {error}"
            if error is None:
                self.assertNotIn("mistake", program, where)
            elif "*" not in kinds:
                # A sum may outgrow Int by chance; no other error is an accident.
                self.assertIn(error["kind"], [*kinds, "Arithmetic"], where)
        self.assertGreaterEqual(loaded, 0.95 * len(batch))
        self.assertGreaterEqual(finished, 0.80 * len(batch))

    def test_programs_end_well_or_as_their_mistake_says(self):
        for profile in ("v1", "compat"):
            self.check_batch(profile)
            self.check_batch(profile, "--open")
            self.check_batch(profile, "--mode", "json", "--open")
        self.check_batch("v1", "--annotated")

    def test_variants_differ_in_text_and_agree_in_outcome(self):
        for profile in ("v1", "compat"):
            batch = programs(400, "--profile", profile, "--variants", "--open")
            pairs = [(program, variant, outcome(reply))
                     for program, reply in zip(batch, replies(profile, batch))
                     for variant in program["variants"]]
            changed = [variant["transform"] for program, variant, _ in pairs
                       if variant["source"] != program["source"]]
            for transform in ("rename", "dead-code", "wrap-function", "wrap-block", "reformat"):
                self.assertGreater(changed.count(transform), 300, transform)
            rewritten = replies(profile, [{**program, **variant} for program, variant, _ in pairs])
            for (program, variant, expected), reply in zip(pairs, rewritten):
                self.assertEqual(outcome(reply), expected, (program["seed"], variant["transform"]))

    def test_the_grammar_gives_text_that_parses(self):
        answers = replies("v1", programs(500, "--mode", "grammar"))
        refused = [reply for reply in answers
                   if reply.get("error", {}).get("phase") in ("lex", "parse")]
        self.assertLess(len(refused), 15, refused[:3])

    def test_near_valid_json_is_both_accepted_and_refused(self):
        answers = replies("compat", programs(300, "--mode", "json"))
        lines = [line for reply in answers for line in reply["output"]]
        self.assertGreater(lines.count("true"), 50)
        self.assertGreater(sum(line.startswith("Some(") for line in lines), 50)

"""Records for the tests of reports: one with every kind of result, and one full of hostile text."""

import json
import random

from support import ROOT, run
from toy import CONFORM, ToyTest, adapter

# Written by the first release. Never edit it: every later release must still open it.
RECORD_V1 = ROOT / "diff/tests/fixtures/record-v1.json"

MARKUP = ("</script><script>window.owned=1</script><img src=x onerror=window.owned=1><!-- ]]> &amp; "
          "\"' ``` | \\| [x](y) **b** @all # TODO %0A, ::")
HOSTILE = MARKUP + "\n::error::forged\r\n````\n<h1>x</h1>\nok 9\nBail out!\x1b[2J\x00\x07\x85\u202e\uffff"
HOSTILE_NAME = "<b>&`|,:%0A\"\x1b\n::x # SKIP"


def reply(**fields):
    return "reply " + json.dumps(fields)


def damage(record, seed):
    """Removes one value of the record, at any depth, or puts another in its place."""
    dice = random.Random(seed)
    parent, key = record, dice.choice(["results", "summary", *record])
    while isinstance(parent[key], (dict, list)) and parent[key] and dice.random() < 0.85:
        parent = parent[key]
        key = dice.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
    parent[key] = dice.choice([None, "", HOSTILE, -1, 2**63 - 1, 0.5, True, [], {}, [None], {"": []}])
    if dice.random() < 0.2:
        del parent[key]


class ReportTest(ToyTest):
    def report(self, *arguments, status=0, **options):
        done = run(CONFORM, "report", *arguments, cwd=self.dir, **options)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done

    def record_run(self, path, *arguments, **hello):
        self.conform("run", "--adapter", adapter(**hello), "--json", path, *arguments)
        return path

    def read(self, name):
        return (self.dir / name).read_bytes().decode()

    def edited_record(self, edit):
        record = json.loads(RECORD_V1.read_text())
        edit(record)
        return self.write("edited.json", json.dumps(record))

    def hostile_record(self):
        self.case(f"{HOSTILE_NAME}/{HOSTILE_NAME}", f"@ about: {MARKUP}", "@ out: fine", "@ value: 1",
                  reply(output=[HOSTILE], value=HOSTILE, effects=[HOSTILE]), rule="taste")
        self.case("message", "@ value: 1",
                  reply(value=None, error={"phase": "run", "kind": "Type", "message": HOSTILE}))
        self.case("stderr", "@ value: 1", f"stderr {MARKUP}\x1b[2J", "exit 3")
        self.conform("run", "--adapter", adapter(name=MARKUP, version=HOSTILE), "--json", "hostile.json",
                     status=1)
        return "hostile.json"

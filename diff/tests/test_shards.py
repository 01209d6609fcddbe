"""Shards, merging and resuming: however a campaign is cut up, it comes to the same."""

import json
import shlex
import signal
import subprocess

from campaign_support import TOY, CampaignTest, results, toy

BUGGY = toy("times", "sign", "zero")


class Shards(CampaignTest):
    def test_merged_shards_equal_one_run(self):
        # Long enough for batches that are no scouts, and for steering to take hold.
        campaign = [*BUGGY, "--count", "730", "--seed", "9"]
        self.diff(*campaign, out="whole")
        counts = [self.diff(*campaign, "--shard", f"{i}/3", out=f"s{i}")["tallies"]["programs"]
                  for i in (1, 2, 3)]
        self.assertEqual(counts, [250, 250, 230])
        self.conform("merge", "s3", "s1", "s2", "--out", "merged", status=1)
        self.assertEqual(results(self.dir / "merged"), results(self.dir / "whole"))

    def test_merge_refuses_what_is_not_one_whole_campaign(self):
        for out, flags in [("a", ["--shard", "1/2"]), ("b", ["--shard", "2/2", "--seed", "5"])]:
            self.diff(*toy(), "--count", "1", *flags, out=out, status=0)
        self.refuses("shard 2 of 2 is missing", "merge", "a", "--out", "m")
        self.refuses("shard 1 is given twice", "merge", "a", "a", "--out", "m")
        self.refuses('"seed" differs', "merge", "a", "b", "--out", "m")
        self.refuses("holds a shard", "merge", "a", "--partial", "--out", "b")
        self.refuses("no campaign.json", "merge", "absent", "--out", "m")
        self.conform("merge", "a", "--partial", "--out", "m", status=0)
        self.assertFalse(json.loads((self.dir / "m/summary.json").read_text())["complete"])

    def test_a_damaged_or_newer_campaign_is_refused(self):
        self.write("a.toy", "show(sign(3));\n")
        self.diff(*BUGGY, "a.toy")
        path = self.dir / "out/campaign.json"
        good = json.loads(path.read_text())
        astray = [{**good["findings"][0], "name": "../astray.toy"}]
        for words, changes in [("format 2 is newer", {"format": 2}),
                               ("finding 1 is damaged", {"findings": astray}),
                               ("tally", {"tallies": {}})]:
            path.write_text(json.dumps({**good, **changes}))
            self.refuses(words, "merge", "out", "--out", "m")


class Resuming(CampaignTest):
    def test_an_interrupted_campaign_goes_on_to_the_same_result(self):
        # While `gate` exists, the generator reports the batch of seed 151 and then holds it back.
        generator = self.write("generate", f"""#!/bin/sh
            if [ "$2" = 151 ] && [ -e gate ]; then echo > reached; sleep 600; fi
            exec /usr/bin/python3 -ISB {shlex.quote(str(TOY / 'generate.py'))} "$@"
            """)
        generator.chmod(0o755)
        campaign = [*BUGGY, "--count", "260", "--generator", "./generate"]
        self.diff(*campaign, "--record", "whole.jsonl", out="whole")

        campaign += ["--record", "out.jsonl"]
        gate = self.write("gate", "")
        subprocess.run(["mkfifo", self.dir / "reached"], check=True)
        with subprocess.Popen(self.command("diff", *campaign, "--out", "out"), cwd=self.dir,
                              stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            try:
                (self.dir / "reached").read_text()
                self.refuses("another campaign is running", "diff", *campaign, "--out", "out")
            finally:
                process.send_signal(signal.SIGINT)
        self.assertEqual(process.returncode, -signal.SIGINT)
        self.refuses("unfinished", "merge", "out", "--out", "m")

        gate.unlink()
        self.diff(*campaign)
        self.assertRegex(self.result.stderr, r"resuming .* after 1[0-5]\d programs")
        self.assertEqual(results(self.dir / "out"), results(self.dir / "whole"))
        self.assertEqual((self.dir / "out.jsonl").read_text(), (self.dir / "whole.jsonl").read_text())

    def test_a_finished_campaign_can_be_extended_from_inside_a_batch(self):
        self.diff(*BUGGY, "--count", "120", out="whole")
        self.diff(*BUGGY, "--count", "70")
        self.diff(*BUGGY, "--count", "120", "--resume")
        self.assertEqual(results(self.dir / "out"), results(self.dir / "whole"))

    def test_a_finished_campaign_runs_again_and_leaves_other_files_alone(self):
        self.write("a.toy", "show(sign(3));\n")
        self.diff(*BUGGY, "a.toy")
        self.write("out/findings/mine.toy", "")
        self.write("a.toy", "show(3);\n")
        self.diff(*BUGGY, "a.toy", status=0)
        self.assertEqual([p.name for p in (self.dir / "out/findings").iterdir()], ["mine.toy"])

    def test_another_campaign_is_replaced_only_on_request(self):
        self.diff(*toy(), "--count", "1", status=0)
        other = [*toy(), "--count", "1", "--seed", "2"]
        self.refuses('"seed" differs', "diff", *other, "--out", "out")
        self.diff(*other, "--restart", status=0)

    def test_a_campaign_by_time_ends(self):
        self.assertTrue(self.diff(*toy(), "--time", "0.3", "--shard", "1/2", status=0)["complete"])

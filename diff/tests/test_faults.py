"""A misbehaving implementation costs one case, and leaves nothing behind."""

import os
import signal
import subprocess
import time
from pathlib import Path

from support import run
from toy import CONFORM, ToyTest, adapter

# The script, how it fails, and what the failure says.
FAULTS = {
    "crash": (["stderr last words", "crash"], "crash", "signal 11 (SIGSEGV)"),
    "exit": (["exit 3"], "crash", "exited with status 3"),
    "clean-exit": (["exit 0"], "crash", "exited with status 0"),
    "flood": (["flood stdout"], "flood", "32 MiB"),
    "garbage": (["stdout <garbage>"], "bad-reply", "<garbage>"),
    "wrong-id": (['reply {"id":123456}'], "bad-reply", "wrong id"),
    "closes-output": (["close 1", "hang"], "crash", "closed its standard output"),
    "made-up-error": (["error HostPanic"], "bad-reply", "HostPanic"),
}


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(") ", 1)[1][0] != "Z"
    except OSError:
        return False


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError("waited too long")
        time.sleep(0.01)


class FaultTest(ToyTest):
    def surround(self, name, *script, neighbours=6):
        """Writes a case that would accept any error, between cases that pass."""
        self.case(f"{name}/guilty", "@ error: *", *script)
        for index in range(neighbours):
            self.passing(f"{name}/before{index}")
            self.passing(f"{name}/later{index}")

    def failures(self, *arguments):
        results = self.results(*arguments, status=1)
        return {name: result for name, result in results.items() if result["verdict"] != "pass"}

    def test_each_fault_costs_only_its_case(self):
        for name, (script, _, _) in FAULTS.items():
            self.surround(name, *script)
        for pipeline, jobs in ((False, 1), (False, 3), (True, 1), (True, 3)):
            self.implementation = ["--adapter", adapter(pipeline=pipeline), "--timeout", 60]
            failures = self.failures("--jobs", jobs)
            self.assertEqual(set(failures), {f"{name}/guilty" for name in FAULTS})
            self.assertEqual(self.record["summary"]["passed"], 12 * len(FAULTS))
            for name, (_, failure, words) in FAULTS.items():
                self.assertEqual(failures[f"{name}/guilty"]["failure"], failure)
                self.assertIn(words, failures[f"{name}/guilty"]["outcome"]["fault"])
            self.assertEqual(failures["crash/guilty"]["outcome"]["signal"], signal.SIGSEGV)
            self.assertIn("SIGSEGV", self.done.stdout)
            self.assertIn("| last words", self.done.stdout)

    def test_hang_costs_only_its_case_even_with_requests_behind_it(self):
        self.surround("hang", "stderr stuck here", "hang", neighbours=20)
        self.surround("input", "close 0", "hang")
        self.implementation = ["--adapter", adapter(pipeline=True)]
        failures = self.failures("--timeout", 2, "--jobs", 2)
        self.assertEqual({name: result["failure"] for name, result in failures.items()},
                         {"hang/guilty": "timeout", "input/guilty": "timeout"})
        self.assertIn("stuck here", failures["hang/guilty"]["outcome"]["stderr"])

    def test_time_out_is_for_each_case_not_for_the_queue(self):
        for index in range(30):
            self.case(f"slow{index}", "@ out: hi", "sleep 100", "print hi")
        self.implementation = ["--adapter", adapter(pipeline=True)]
        self.run_cases("--timeout", 1.4, "--jobs", 1, status=0)

    def test_endless_standard_error_is_cut_to_its_end(self):
        self.case("noisy", "@ error: *", "flood stderr")
        outcome = self.failures("--timeout", 0.5)["noisy"]["outcome"]
        self.assertEqual(outcome["status"], "timeout")
        self.assertRegex(outcome["stderr"], r"^\.\.\.x{2048}$")

    def test_eating_memory_is_stopped(self):
        self.surround("greedy", "eat-memory")
        failures = self.failures("--memory-limit", 100, "--timeout", 100)
        self.assertEqual([result["failure"] for result in failures.values()], ["memory"])

    def test_closing_the_input_after_a_reply_costs_no_other_case(self):
        self.case("a", "@ out: hi", "print hi", "close 0", "afterwards hang")
        self.passing("b")
        self.assertEqual(self.verdicts("--jobs", 1, "--timeout", 100), {"a": "pass", "b": "pass"})

    def test_crash_between_requests_is_shown_but_blames_no_later_case(self):
        self.case("a", "@ out: hi", "print hi", "afterwards crash")
        self.passing("b")
        self.assertEqual(self.verdicts("--jobs", 1), {"a": "pass", "b": "pass"})
        self.assertEqual(self.record["summary"]["stray_faults"], 1)
        self.assertIn("between two requests", self.done.stderr)

    def test_large_request_and_large_reply_do_not_deadlock(self):
        line = "y" * 300_000
        for index in range(4):
            self.case(f"big{index}", f"@ out: {line}", f"print {line}")
        self.implementation = ["--adapter", adapter(pipeline=True)]
        self.run_cases("--jobs", 1, status=0)

    def test_crash_is_neither_an_error_nor_orderly(self):
        self.case("any", "@ error: *", "crash")
        self.case("named", "@ error: Type", "error Type", "crash")
        self.case("orderly", "@ expect: orderly", "crash")
        self.assertEqual(set(self.verdicts(status=1).values()), {"crash"})

    def test_what_is_no_adapter_passes_nothing(self):
        self.case("anything", "@ expect: orderly")
        commands = {
            "true": "exited with status 0",
            "cat": '"name"',
            "yes": "not a JSON object",
            "./absent": "No such file",
            "sh -c 'echo no licence >&2; exit 4'": "no licence",
            adapter(protocol=2): "protocol 2",
            adapter(profiles=["other"]): "none of the profiles",
        }
        for command, words in commands.items():
            done = self.conform("run", "--adapter", command, "--tap")
            self.assert_refused(done, words)
            self.assertEqual(done.stdout, "")

    def test_adapter_that_will_not_restart_fails_the_rest(self):
        script = self.write("once", f"test ! -e started || exit 9\ntouch started\nexec {adapter()}\n")
        self.implementation = ["--adapter", f"sh {script}"]
        self.case("a", "@ out: hi", "crash")
        self.passing("b")
        self.assertIn("would not start again", self.failures("--jobs", 1)["b"]["outcome"]["fault"])


class LeftoverTest(ToyTest):
    def noted_pids(self):
        path = self.dir / "pids"
        return [int(pid) for pid in path.read_text().split()] if path.exists() else []

    def test_children_neither_stall_nor_outlive_the_run(self):
        self.case("a", "@ out: hi", "child pids", "daemon pids", "print hi")
        self.case("b", "@ out: hi", "child pids", "daemon pids", "crash")
        self.assertEqual(self.verdicts("--timeout", 90), {"a": "pass", "b": "crash"})
        self.assertEqual([is_running(pid) for pid in self.noted_pids()], [False] * 4)

    def start_stuck_run(self, *script):
        (self.dir / "pids").unlink(missing_ok=True)
        self.case("stuck", "@ out: hi", *script, "hang")
        harness = subprocess.Popen(
            [CONFORM, "run", "--suite", "toy", *self.implementation, "--timeout", "90",
             "--json", "out/run.json"],
            cwd=self.dir, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(harness.kill)
        wait_until(lambda: len(self.noted_pids()) == len(script))
        return harness

    def test_interrupt_ends_every_process_and_writes_no_report(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            harness = self.start_stuck_run("note-pid pids", "child pids", "daemon pids")
            harness.send_signal(number)
            self.assertEqual(harness.wait(60), -number)
            self.assertEqual([is_running(pid) for pid in self.noted_pids()], [False] * 3)
            self.assertEqual(os.listdir(self.dir / "out"), [])

    def test_adapter_dies_with_a_killed_harness(self):
        harness = self.start_stuck_run("note-pid pids")
        harness.kill()
        harness.wait()
        wait_until(lambda: not is_running(self.noted_pids()[0]))

    def test_children_that_the_harness_inherited_are_spared(self):
        self.passing("a")
        run("sh", "-c", 'sleep 100 >/dev/null 2>&1 & echo $! > pids; exec "$@"', "sh",
            CONFORM, "run", "--suite", "toy", *self.implementation, cwd=self.dir, check=True)
        [sleeper] = self.noted_pids()
        self.assertTrue(is_running(sleeper))
        os.kill(sleeper, signal.SIGKILL)

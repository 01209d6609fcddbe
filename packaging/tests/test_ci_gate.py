"""The GitHub Action and the GitLab job, each run here as its runner would run it."""

import re
import xml.etree.ElementTree as ElementTree

import yaml

from installed import ENVIRONMENT
from support import BIN, ROOT, ScratchTest, run

ACTION = yaml.safe_load((ROOT / "action.yml").read_text())
[STEP] = ACTION["runs"]["steps"]

IMPLEMENTATION = """\
[implementation]
command = {bin}/ncs run --value none
profiles = v1

[error]
exit = 1
"""
# Fails every case, and tries to give the runner orders.
NOISY = """sh -c 'echo "::add-mask::x"; printf "\\n::add-mask::y\\n##[add-mask]z\\n" >&2; exit 3'"""


def obeyed(log):
    """The workflow commands in a log that a runner would act on."""
    log = re.sub(r"(?ms)^::stop-commands::(\w+)\n.*?^::\1::$", "", log)
    commands = (re.match(r"\s*::([\w-]+)|.*?##\[([\w-]+)", line) for line in log.splitlines())
    return {command[1] or command[2] for command in commands if command}


class GateTest(ScratchTest):
    def setUp(self):
        super().setUp()
        self.write("myimpl.ini", IMPLEMENTATION)


class ActionTest(GateTest):
    def act(self, **given):
        inputs = {name: input.get("default", "") for name, input in ACTION["inputs"].items()}
        inputs |= {"program": str(BIN / "ncs-conform"), "filter": "^smoke/", **given}
        settings = {name: inputs[re.fullmatch(r"\$\{\{ inputs\.(\w+) }}", value)[1]]
                    for name, value in STEP["env"].items()}
        self.summary, output = self.write("summary", ""), self.write("output", "")
        result = run("bash", "-e", "-c", STEP["run"], cwd=self.dir, env={
            **ENVIRONMENT, **settings, "GITHUB_ACTIONS": "true", "GITHUB_ACTION_PATH": str(ROOT),
            "GITHUB_STEP_SUMMARY": str(self.summary), "GITHUB_OUTPUT": str(output)})
        self.outputs = dict(line.split("=", 1) for line in output.read_text().splitlines())
        self.log = result.stdout + result.stderr
        return result.returncode

    def test_every_input_reaches_the_script_through_the_environment_alone(self):
        self.assertNotIn("${{", STEP["run"])
        self.assertEqual(STEP["env"], {f"CONFORM_{name.upper()}": f"${{{{ inputs.{name} }}}}"
                                       for name in ACTION["inputs"]})
        script = (ROOT / "packaging/ci-gate").read_text()
        self.assertEqual(set(re.findall(r"\$\{(CONFORM_\w+)", script)), set(STEP["env"]))

    def test_a_pass_writes_the_summary_and_junit(self):
        self.assertEqual(self.act(impl="myimpl.ini", out="my réports"), 0, self.log)
        self.assertEqual(obeyed(self.log), {"notice"})
        self.assertIn("myimpl", self.summary.read_text())
        self.assertEqual(set(self.outputs), set(ACTION["outputs"]))
        self.assertTrue((self.dir / self.outputs["reports"] / "index.html").is_file())
        junit = ElementTree.parse(self.dir / self.outputs["junit"])
        self.assertTrue(junit.findall(".//testcase"))
        self.assertFalse(junit.findall(".//failure"))

    def test_a_failure_is_annotated_and_the_implementation_gives_no_orders(self):
        self.assertEqual(self.act(impl="myimpl.ini", command=NOISY, strict="true"), 1, self.log)
        self.assertIn("add-mask", self.log)
        self.assertEqual(obeyed(self.log), {"error", "notice"})
        self.assertTrue((self.dir / self.outputs["junit"]).is_file())

    def test_inputs_meet_no_shell(self):
        name = "a b; touch made $(touch made) `touch made` 'é\".txt"
        self.write(name, "format 1\nno-such-case.ncs v1 crash\n")
        self.assertEqual(self.act(impl="myimpl.ini", baseline=name), 1, self.log)
        self.assertIn("Stale baseline entry", self.log)
        self.assertFalse((self.dir / "made").exists())

    def test_what_cannot_run_fails_with_an_annotation(self):
        for inputs, cause in (({}, "name the implementation"),
                              ({"impl": "myimpl.ini", "strict": "yes"}, "true or false"),
                              ({"impl": "myimpl.ini", "out": "a\njunit=b"}, "one line"),
                              ({"adapter": "./missing"}, "./missing")):
            self.assertEqual(self.act(**inputs), 2)
            self.assertIn(cause, self.log)
            self.assertEqual((obeyed(self.log), self.outputs), ({"error"}, {}))


class GitLabTest(GateTest):
    def test_the_example_leaves_its_artifacts(self):
        job = yaml.safe_load((ROOT / "packaging/gitlab-ci.yml").read_text())["conformance"]
        clone, gate = job["script"]
        (self.dir / clone.split()[-1]).symlink_to(ROOT)
        self.write(job["variables"]["CONFORM_BASELINE"], "format 1\n")
        result = run("sh", "-c", gate, cwd=self.dir, env={
            **ENVIRONMENT, **job["variables"], "CONFORM_FILTER": "^smoke/",
            "CONFORM_PROGRAM": str(BIN / "ncs-conform")})
        self.assertEqual((result.returncode, obeyed(result.stdout)), (0, set()), result.stderr)
        for path in (*job["artifacts"]["paths"], job["artifacts"]["reports"]["junit"]):
            self.assertTrue((self.dir / path).exists(), path)

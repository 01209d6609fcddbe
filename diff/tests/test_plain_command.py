"""Implementations that are plain commands, described by an INI file."""

import os
import shlex

from support import run
from toy import CONFORM, MOCK, ToyTest

COMMAND = shlex.quote(str(MOCK)) + " --run {file} {flags}"

DESCRIPTION = r"""
[flags]
always = -q
profile = --as={value}
steps = --steps {value}
grant = --allow {name}
scoped-grant = --allow {name} --within {scope}

[warnings]
stderr = ^warning (?<code>\w+)

[crash traceback]
stderr = ^Traceback: (?<message>.*)

[error overflow]
stderr = ^too big
kind = Overflow

[error named]
exit = 1|2
stderr = ^(?<kind>\w+)Error at (?<line>\d+):(?<column>\d+): (?<message>.*)

[error by phase]
exit = 1
stderr = ^(?<phase>\w+) failed

[success]
exit = 0
stdout = ^=> (?<value>.*)

[kinds]
Kind = Type

[phases]
execution = run
"""

# The verdict, then the case's lines.
JUDGEMENTS = [
    ("pass", "@ out: a", "@ out:", "@ out: b", "stdout a", "stdout", "write b"),
    ("pass", "@ out: a", "@ value: 3", "stdout a", "stdout => 3"),
    ("wrong-value", "@ value: 4", "stdout => 3"),
    ("pass", "@ error: Type", "@ phase: run", "@ at: 2:7", "@ message: ^no$",
     "stderr KindError at 2:7: no", "exit 2"),
    ("wrong-error", "@ error: Type", "stderr too big", "exit 1"),
    ("pass", "@ error: Type", "stderr execution failed", "exit 1"),
    ("wrong-error", "@ error: Type", "stderr parse failed", "exit 1"),
    ("bad-reply", "@ error: *", "stderr OddError at 1:1: no", "exit 1"),
    ("crash", "@ error: *", "stderr Traceback: oops", "stderr parse failed", "exit 1"),
    ("crash", "@ error: *", "stderr parse failed", "exit 101"),
    ("crash", "@ error: *", "stderr too big", "crash"),
    ("flood", "@ expect: orderly", "flood stdout"),
    ("flood", "@ expect: orderly", "flood stderr"),
    ("pass", "@ warning: W1", "@ warning: W2", "stderr warning W1", "stderr warning W2"),
    ("pass", "@ input: one", "@ input: two", "@ out: one", "@ out: two", "cat -"),
    ("pass", r'@ file: lib/x "in x\n"', "@ out: in x", "cat lib/x"),
    ("pass", "@ expect: success", "cat lib/x", "cat -"),
    ("skip", "@ value: 3"),
    ("wrong-output", "@ value: 3", "stdout unasked"),
    ("skip", "@ out: a", "@ limit: depth=2", "stdout a"),
    ("skip", "@ out: a", "@ host: f", "stdout a"),
]


class PlainCommandTest(ToyTest):
    def describe(self, settings=f"command = {COMMAND}", rest=DESCRIPTION):
        path = self.write("my impl.ini", f"[implementation]\nprofiles = new\n{settings}\n{rest}")
        self.implementation = ["--impl", path]

    def test_patterns_give_outcomes(self):
        self.describe()
        for index, (_, *lines) in enumerate(JUDGEMENTS):
            self.case(f"c{index:02}", *lines)
        verdicts = self.verdicts("--jobs", 1, "--timeout", 60, status=1)
        for index, (verdict, *lines) in enumerate(JUDGEMENTS):
            self.assertEqual(verdicts[f"c{index:02}"], verdict, lines)

    def test_what_is_not_reported_is_shown_as_unchecked(self):
        self.describe()
        self.case("a", "@ out: a", "@ value: 3", "@ effect: f()", "stdout a")
        self.assertEqual(self.results(status=0)["a"]["unchecked"], ["value", "effects"])
        self.assertIn("unchecked, since the implementation does not report: value", self.done.stdout)

    def test_flags_are_whole_words_and_meet_no_shell(self):
        self.describe()
        scope = "a 'b' $(touch made); {file} {value}"
        words = ["-q", "--as=new", "--steps", "7", "--allow", "time", "--allow", "fs", "--within", scope]
        self.case("a", "@ limit: steps=7", "@ grant: time", f"@ grant: fs={scope}", "arguments",
                  *(f"@ out: {word}" for word in words))
        scratch = self.dir / "scratch $x"
        scratch.mkdir()
        self.run_cases(status=0, env=os.environ | {"TMPDIR": str(scratch)})
        self.assertEqual(os.listdir(scratch), [])

    def test_hang_and_leftover_child(self):
        self.describe()
        self.case("a", "@ expect: orderly", "hang")
        self.case("b", "@ out: hi", "daemon pid", "stdout hi")
        self.assertEqual(self.verdicts("--timeout", 2), {"a": "timeout", "b": "pass"})
        self.assertFalse(os.path.exists(f"/proc/{int((self.dir / 'pid').read_text())}"))

    def test_user_supplies_the_command(self):
        self.describe(settings="", rest="")
        self.case("a", "@ out: hi", "stdout hi")
        self.assert_refused(self.run_cases(), "--command")
        self.assert_refused(self.run_cases("--command", "no-such-program"), "not found on PATH")
        self.run_cases("--command", shlex.join([str(MOCK), "--run"]), status=0)
        self.run_cases("--command", "true", status=1)

    def test_a_program_given_in_the_wrong_way(self):
        self.passing("a")
        self.write("myimpl", "#!/bin/sh\necho hi\n").chmod(0o755)
        for words, hint in ((["--impl", "./myimpl"], "./myimpl is a program"),
                            (["--adapter", "./myimpl {file}"], "--impl plain --command"),
                            (["--impl", "plain", "--command", "myimpl"], "did you mean './myimpl'?")):
            self.assert_refused(self.conform("run", *words), hint)

    def test_script_on_standard_input(self):
        self.describe(settings=f"input = stdin\ncommand = {shlex.quote(str(MOCK))} --run -")
        self.case("a", "@ out: hi", *["padding " * 100] * 200, "stdout hi")
        self.run_cases(status=0)

    def test_comment_marks_may_be_quoted_and_no_break_spaces_are_spaces(self):
        self.case("a", "@ error: Type", "stderr bad ; #1", "exit 1")
        self.describe(rest="[flags]\nalways = 'a ; b' \\# c\n"
                           "[error]\nkind =\xa0Type\nstderr\xa0= ^bad\xa0\\; #1$")
        self.assertEqual(self.verdicts(), {"a": "pass"})

    def test_the_shipped_plain_file_needs_only_a_command(self):
        self.case("error", "@ error: *", "exit 65")
        self.case("panic", "@ error: *", "exit 101")
        self.case("prints", "@ out: a", "stdout a")
        self.case("traceback", "@ error: *", "stderr Traceback (most recent call last):", "exit 1")
        self.implementation = ["--impl", "plain", "--command", COMMAND]
        self.assertEqual(self.verdicts("--profile", "new"),
                         {"error": "pass", "panic": "crash", "prints": "pass", "traceback": "crash"})

    def test_mistakes_in_the_file_name_their_line(self):
        self.passing("a")
        for rest, words in {
            "format = 2": "format 2 is newer",
            "comand = x": ":4: unknown key 'comand'; did you mean 'command'?",
            "command = y": ":4: 'command' was already set on line 3",
            "input = pipe": "'file' or 'stdin'",
            "[error]\nexit = 1 ; usual": ":5: comments need their own line",
            "name = it's mine\t# really": ":4: comments need their own line",
            "just words": ":4: expected 'key = value'",
            "[eror]\nexit = 1": ":4: unknown section 'eror'; did you mean 'error'?",
            "[error]\nkind = Type": "needs 'exit', 'stdout' or 'stderr'",
            "[error]\nstderr = (": ":5: bad pattern",
            "[error]\nexit = 1\nkind = Typo": ":6: unknown error kind 'Typo'",
            "[flags]\nsteps = --steps": ":5: 'steps' must use {value}",
            "[flags]\ngrant = {name}": "both 'grant' and 'scoped-grant'",
            "[warnings]\nstderr = W": "(?<code>",
        }.items():
            self.describe(rest=rest)
            self.assert_refused(self.run_cases(), "my impl.ini", words)

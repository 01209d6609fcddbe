"""Every command of every program: its --help, its suggestions, its man page and its completion."""

import re

from installed import succeed
from support import PLAIN_BIN, ROOT, ScratchTest, run

PROGRAMS = ("ncs", "ncs-conform", "ncs-gen")

COMPLETE = """
source "$1"; shift
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
_ncs "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
((${#COMPREPLY[@]} == 0)) || printf '%s\\n' "${COMPREPLY[@]}"
"""


def help_of(program, *command):
    return succeed(PLAIN_BIN / program, *command, "--help")


def commands_of(program):
    listing = help_of(program).partition("Commands:\n")[2].partition("\n\n")[0]
    return [line.split()[0] for line in listing.splitlines()]


def options_of(*words):
    lists = re.findall(r"(?m)^  (--[\w-]+(?:, --[\w-]+)*)", help_of(*words))
    return {option for names in lists for option in names.split(", ")} | {"--help"}


def every_command(programs=PROGRAMS):
    for program in programs:
        yield from [(program, command) for command in commands_of(program)] or [(program,)]


class HelpTest(ScratchTest):
    def test_every_help_has_an_example_of_itself(self):
        for words in [*every_command(), ("ncs",), ("ncs-conform",)]:
            self.assertIn(" ".join(words), help_of(*words).partition("\nExample")[2], words)

    def test_descriptions_are_wrapped(self):
        for words in every_command(["ncs-conform"]):
            description = help_of(*words).split("\n\n")[1]
            self.assertLessEqual(max(map(len, description.splitlines())), 80, words)

    def assert_suggests(self, words, name):
        result = run(PLAIN_BIN / words[0], *words[1:], name[:-1] + "q", cwd=self.dir)
        self.assertEqual(result.returncode, 2, words)
        self.assertRegex(result.stderr, f"did you mean .{name}.", words)

    def test_a_misspelt_command_or_option_gets_the_nearest(self):
        for words in every_command():
            if len(words) > 1:
                self.assert_suggests(words[:1], words[1])
            for option in options_of(*words):
                self.assert_suggests(words, option)


class ManPageTest(ScratchTest):
    def test_a_page_holds_each_line_of_the_help_and_groff_accepts_it(self):
        for program in PROGRAMS:
            page = succeed(ROOT / "packaging/man-page", PLAIN_BIN / program)
            shown = run("groff", "-man", "-Tutf8", "-ww", "-P-cbou", "-rLL=200n", stdin=page)
            self.assertEqual((shown.returncode, shown.stderr), (0, ""))
            text = " ".join(shown.stdout.split())
            for words in [(program,), *every_command([program])]:
                body = re.split(r"(?i)usage: ", help_of(*words), maxsplit=1)[1]
                for line in re.sub(r"(?m)^(Commands|Options|Examples?):", "", body).splitlines():
                    self.assertIn(" ".join(line.split()), text, words)


class CompletionTest(ScratchTest):
    def complete(self, program, *words):
        return set(succeed("bash", "-c", COMPLETE, "bash", ROOT / "packaging/completion.bash",
                           PLAIN_BIN / program, *words, cwd=self.dir).splitlines())

    def test_commands_and_options_are_those_of_the_help(self):
        self.assertEqual(self.complete("ncs", "c"), {"caps", "check"})
        self.assertEqual(self.complete("ncs-conform", ""),
                         {*commands_of("ncs-conform"), "--help", "--version"})
        for words in every_command():
            self.assertEqual(self.complete(*words, "--"), options_of(*words))

    def test_values(self):
        self.write("my cases/a.ncs", "")
        self.write("my list.txt", "")
        both = {"my cases", "my list.txt"}
        self.assertEqual(self.complete("ncs", "run", "--value", "std"), {"stdout", "stderr"})
        self.assertEqual(self.complete("ncs", "run", "--profile", "=", "c"), {"compat"})
        self.assertEqual(self.complete("ncs", "run", "--times", "my"), both)
        self.assertEqual(self.complete("ncs-conform", "run", "--baseline", "my"), both)
        self.assertEqual(self.complete("ncs-conform", "diff", "--out", "my"), {"my cases"})
        self.assertEqual(self.complete("ncs-conform", "run", "--jobs", ""), set())

    def test_the_modes_and_profiles_that_it_offers_exist(self):
        for option, count in (("--mode", 3), ("--profile", 2)):
            values = self.complete("ncs-gen", option, "")
            self.assertEqual(len(values), count)
            for value in values:
                succeed(PLAIN_BIN / "ncs-gen", option, value)

    def test_the_names_of_installed_suites_and_adapters(self):
        program = self.write("my prefix/bin/ncs-conform", (PLAIN_BIN / "ncs-conform").read_bytes())
        program.chmod(0o755)
        self.write("my prefix/share/ncs-conform/spec-tests/tiny/suite.ini", "")
        self.write("my prefix/share/ncs-conform/adapters/toy.ini", "")
        self.assertEqual(self.complete(program, "run", "--suite", "t"), {"tiny"})
        self.assertEqual(self.complete(program, "run", "--impl", "t"), {"toy"})

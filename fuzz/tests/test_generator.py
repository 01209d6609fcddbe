"""ncs-gen as a command: what it writes, and what it refuses."""

import json
import re
import subprocess
import unittest

from generated import GEN, programs
from support import ROOT, ScratchTest, run

MODES = ("typed", "json", "grammar")


def features_of(batch):
    return {feature for program in batch for feature in program["features"]}


def listed(*flags):
    return run(GEN, "--list-features", *flags).stdout.split()


class Seeds(ScratchTest):
    def test_a_program_depends_on_its_seed_alone(self):
        for mode in MODES:
            flags = ("--mode", mode, "--variants")
            batch = programs(30, "--seed", 100, *flags)
            self.assertEqual(programs(1, "--seed", 129, *flags), batch[-1:])
            self.assertGreater(len({program["source"] for program in batch}), 25)

    def test_variants_do_not_change_the_program(self):
        self.assertEqual([program["source"] for program in programs(30)],
                         [program["source"] for program in programs(30, "--variants")])

    def test_compilers_agree(self):
        # gcc evaluates a call's arguments from the right, and clang from the left.
        other = self.dir / "ncs-gen"
        built = run("make", "-C", ROOT, "CC=clang", "CFLAGS=-O0", f"BUILD={self.dir}", other)
        self.assertEqual(built.returncode, 0, built.stderr)
        for mode in MODES:
            flags = ("--mode", mode, "--count", 500, "--jsonl", "--variants", "--open")
            self.assertTrue(run(other, *flags).stdout == run(GEN, *flags).stdout, mode)

    def test_count_zero_streams_until_the_reader_leaves(self):
        with subprocess.Popen([GEN, "--count", "0", "--jsonl"], stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as process:
            seeds = [json.loads(process.stdout.readline())["seed"] for _ in range(300)]
            process.stdout.close()
            self.assertEqual(process.stderr.read(), b"")
        self.assertEqual(seeds, list(range(1, 301)))


class Features(unittest.TestCase):
    def test_every_listed_feature_is_used_and_no_other(self):
        for profile in ("v1", "compat"):
            flags = ("--profile", profile, "--open")
            used = features_of(programs(20000, *flags, plain_build=True))
            used |= features_of(programs(2000, "--mode", "json", *flags, plain_build=True))
            self.assertEqual(used, set(listed("--profile", profile)))

    def test_open_behaviour_needs_asking_for(self):
        self.assertEqual([name for name in features_of(programs(500)) if name.startswith("open.")], [])

    def test_a_feature_is_named_where_it_shows_and_gone_when_off(self):
        signs = {"const": r"\bconst ", "list.push": r"\.push\(", "match": r"\bmatch ",
                 "source.bom": "^\ufeff", "math.pow": "math::pow", "while": r"\bwhile "}
        usual, without = programs(500), programs(500, "--without", ",".join(signs))
        for feature, sign in signs.items():
            showing = [program for program in usual if re.search(sign, program["source"])]
            self.assertTrue(showing, feature)
            for program in showing:
                self.assertIn(feature, program["features"], program["seed"])
            for program in without:
                self.assertNotRegex(program["source"], sign)

    def test_a_star_names_a_family(self):
        used = features_of(programs(300, "--without", "string.*"))
        self.assertEqual([name for name in used if name.startswith("string.")], [])

    def test_programs_still_come_with_everything_off(self):
        for mode in ("typed", "json"):
            for program in programs(30, "--mode", mode, "--without", ",".join(listed())):
                self.assertEqual(program["features"], [])
                self.assertIn("fn main()", program["source"])

    def test_annotated_programs_leave_nothing_out(self):
        for program in programs(500, "--annotated", "--open"):
            source = program["source"]
            self.assertNotIn("mistake", program)
            self.assertNotRegex(source, r"\bAny\b|\blet (mut )?\w+( =|;)|\bconst \w+ =")
            self.assertNotRegex(source, r"\bfn \w+\((self, )?(\w+: \w+, )*(?!self)\w+[,)]")
            for line in re.findall(r"\bfn .*", source):
                self.assertIn(") -> ", line)


class Output(ScratchTest):
    def test_plain_output_states_grants_and_host_as_directives(self):
        program = next(each for each in programs(2000) if "effect.listen" in each["features"])
        self.assertIn({"name": "net.listen", "scope": 8080}, program["grants"])
        self.assertIn({"call": "net::listen", "needs": "net.listen", "returns": 4}, program["host"])
        plain = subprocess.run([GEN, "--seed", str(program["seed"])], capture_output=True).stdout
        self.assertTrue(plain.startswith(program["source"].encode()))
        self.assertIn(b"\n//@ grant: net.listen=8080\n", plain)
        self.assertIn(b"\n//@ host: net::listen needs net.listen returns 4\n", plain)

    def test_size_sets_the_length(self):
        small, large = (sum(len(program["source"]) for program in programs(50, "--size", size))
                        for size in (100, 3000))
        self.assertGreater(large, 5 * small)

    def test_a_users_grammar_is_followed(self):
        grammar = self.write("a grammar é.ebnf", 'call = NAME "(" ")" ;\r\nNAME = \'a\'..\'c\'+ ;')
        for program in programs(20, "--mode", "grammar", "--grammar", grammar):
            self.assertRegex(program["source"], r"^[a-c]+ \( \)$")

    def test_a_full_disk_is_an_error(self):
        with open("/dev/full", "w") as full:
            result = subprocess.run([GEN], stdout=full, stderr=subprocess.PIPE, text=True)
        self.assertEqual(result.returncode, 2)
        self.assertIn("No space left", result.stderr)


class Refusals(ScratchTest):
    def assert_refused(self, message, *flags):
        result = run(GEN, *flags)
        self.assertEqual((result.returncode, result.stdout), (2, ""))
        self.assertIn(message, result.stderr)

    def test_bad_flags(self):
        self.assert_refused("did you mean `--count`", "--cuont", 1)
        self.assert_refused("did you mean `grammar`", "--mode", "gramar")
        self.assert_refused("did you mean `list.push`", "--without", "if,list.psh")
        self.assert_refused("--seed needs a value", "--seed")
        self.assert_refused("whole number", "--count", "-1")
        self.assert_refused("whole number", "--seed", 2**63)
        self.assert_refused("last seed", "--seed", 2**63 - 1, "--count", 2)
        self.assert_refused("v1 or compat", "--profile", "v2")
        self.assert_refused("needs --jsonl", "--variants")
        self.assert_refused("need --mode grammar", "--grammar", "json")
        self.assert_refused("unexpected argument", "file.ncs")

    def test_bad_grammar_files(self):
        for message, content in (("g.ebnf:2:5: rule `c` is not defined", "a = b;\nb = c;"),
                                 ("UTF-16", 'a = "x";'.encode("utf-16")),
                                 ("larger than", b" " * (2 << 20))):
            self.assert_refused(message, "--mode", "grammar", "--grammar",
                                self.write("g.ebnf", content))
        self.assert_refused("did you mean `ncscript`", "--mode", "grammar", "--grammar", "ncscrpt")
        self.assert_refused("Is a directory", "--mode", "grammar", "--grammar", self.dir)

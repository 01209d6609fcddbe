"""scripts/mutants.py and scripts/suite_coverage.py, on a toy implementation and a toy suite."""

import json
import shlex
import shutil
import sys
import unittest

from support import PLAIN_BIN, ROOT, ScratchTest, run

sys.path.insert(0, str(ROOT / "scripts"))
from mutation.faults import list_faults
from mutation.judges import DiffJudge
from mutation.sample import all_faults, draw

# Answers with a number that it computes from the length of the source.
SERVER = r"""
#include <jansson.h>
#include <string.h>
int answer(int length);
int main(void) {
    char line[4096];
    while (fgets(line, sizeof line, stdin)) {
        json_t *request = json_loads(line, 0, NULL);
        const char *source = json_string_value(json_object_get(request, "source"));
        if (source)
            printf("{\"id\":%lld,\"value\":\"%d\"}\n", json_integer_value(json_object_get(request, "id")),
                   answer((int)(strchr(source, ';') - strchr(source, 'x'))));
        else
            puts("{\"protocol\":1,\"name\":\"toy\",\"profiles\":[\"v1\"]}");
        fflush(stdout);
    }
}
"""
ANSWER = """\
#include <stdbool.h>
#include <stdlib.h>
#include "runtime/twice.h"
#define memory_alloc malloc
int answer(int length) {
    int *volatile cell = memory_alloc(sizeof *cell);
    if (!cell)
        return length;
    *cell = twice(length);
    if (length == 3)
        return *cell + *cell;
    if (length > 9)
        return length;
    return *cell;
}
"""
TWICE = "static inline int twice(int n) {\n    return n + n;\n}\n"
RULES = "".join(f"[{level}]\nsections = manual 1\ntext = A rule.\nv1 = {level}\n"
                for level in ("required", "advisory"))


def mutated_lines(body):
    return {fault.now for fault in list_faults("a.c", f"int f(void) {{\n{body}\n}}\n")}


class FaultsTest(unittest.TestCase):
    def test_each_kind_of_fault(self):
        self.assertEqual(mutated_lines("if (a < 2) fail(NCS_TYPE, b * c);"), {
            "if (false) fail(NCS_TYPE, b * c);", "if (a <= 2) fail(NCS_TYPE, b * c);",
            "if (a < 3) fail(NCS_TYPE, b * c);", "if (a < 2) fail(NCS_NOT_CALLABLE, b * c);",
            "if (a < 2) fail(NCS_TYPE, b / c);", "if (a < 2) ;"})

    def test_each_operand_of_a_condition_is_dropped(self):
        self.assertEqual(mutated_lines("return f(a, b) && c[i] || d;"), {
            "return true && c[i] || d;", "return f(a, b) && true || d;", "return false || d;",
            "return f(a, b) && c[i] || false;", "return f(a, b) || c[i] || d;",
            "return f(a, b) && c[i] && d;"})

    def test_comments_texts_pointers_and_declarations_stay(self):
        self.assertEqual(mutated_lines(
            "// a < b\nconst char *p = \"1 + 2\";\nchar c = '<';\nT *q = &r->s;\n(void)p;\n"
            "#if A > 1\n#endif\nreturn -*q;"), set())

    def test_ids_differ_and_outlive_other_edits(self):
        source = "void f(void) {\n    g();\n    g();\n}\n"
        ids = [fault.id for fault in list_faults("a.c", source)]
        edited = "// new\n" + source.replace("{\n", "{\n    h();\n")
        self.assertEqual(len(set(ids)), 2)
        self.assertEqual([fault.id for fault in list_faults("a.c", edited)][1:], ids)

    def test_the_seed_alone_picks_the_sample(self):
        faults = all_faults(ROOT / "reference-impl/src")
        self.assertEqual(draw(faults, 1, 5), draw(faults[::-1], 1, 50)[:5])
        self.assertNotEqual(draw(faults, 1, 5), draw(faults, 2, 5))


class ToyTest(ScratchTest):
    def setUp(self):
        super().setUp()
        self.write("reference-impl/include/ncs.h", "")
        self.write("reference-impl/cli/main.c", SERVER)
        self.write("reference-impl/src/runtime/answer.c", ANSWER)
        self.write("reference-impl/src/runtime/twice.h", TWICE)
        self.write("suite/rules/all.ini", RULES)
        shutil.copy(ROOT / "spec-tests/ncscript/suite.ini", self.dir / "suite")
        self.write("suite/a/first.ncs", "//@ rule: advisory\n//@ value: 12\nxxx;")
        self.write("suite/a/second.ncs", "//@ rule: required\n//@ value: 2\nx;")
        self.write("aside.ini", "[set-aside]\nformat = 1\n")

    def mutants(self, *options, out="out", status=0):
        result = run(sys.executable, "-B", ROOT / "scripts/mutants.py", "--out", out, "--harness",
                     PLAIN_BIN / "ncs-conform", "--reference", "reference-impl", "--suite", "suite",
                     "--set-aside", "aside.ini", *options, cwd=self.dir, timeout=600)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def results(self, out="out"):
        return [json.loads(line) for path in sorted((self.dir / out).glob("*.jsonl"))
                for line in path.read_text().splitlines()[1:]]

    def test_verdicts_and_setting_aside(self):
        self.assertIn("| total | 11 | 7 | 0 | 4 | 63.6% | 63.6% |", self.mutants().stdout)
        results = {result["now"]: result for result in self.results() if "false" not in result["now"]}
        self.assertEqual({now: result["verdict"] for now, result in results.items()}, {
            "return n - n;": "required", ";": "required", "if (cell)": "required",
            "if (length != 3)": "required", "if (length == 2)": "advisory",
            "return *cell - *cell;": "advisory", "if (length >= 9)": "survived",
            "if (length > 8)": "survived"})

        name = results["if (length > 8)"]["id"]
        self.write("aside.ini", f"[set-aside]\nformat = 1\n[{name}]\nground = speed\nreason = Why.\n")
        self.assertIn("| total | 11 | 7 | 1 | 3 | 63.6% | 70.0% |", self.mutants("--report").stdout)
        self.assertIn("(speed) Why.", (self.dir / "out/report.md").read_text())

    def test_crashes_hangs_and_mutants_that_do_not_count(self):
        self.write("reference-impl/src/runtime/twice.h", "")
        self.write("reference-impl/src/runtime/answer.c", """\
int answer(int length) {
    int *cell = (void *)(length - length);
    cell = &length;
    for (volatile int turn = length; turn;)
        turn = turn ^ turn;
    (void)(cell - cell);
    (void)(length < length);
    return *cell ^ *cell;
}
""")
        shutil.rmtree(self.dir / "suite/a")
        self.write("suite/a/only.ncs", "//@ rule: required\n//@ value: 0\nx;")
        self.mutants()
        verdicts = {result["was"]: result["verdict"] for result in self.results()}
        self.assertEqual(verdicts["turn = turn ^ turn;"], "fault")
        self.assertEqual(verdicts["(void)(cell - cell);"], "no-build")
        self.assertEqual(verdicts["(void)(length < length);"], "same-code")

    def test_shards_resume_and_retry(self):
        self.mutants("--count", "4", "--shard", "2/2")
        self.assertEqual(len(self.results()), 2)
        path = self.dir / "out/results-2-of-2.jsonl"
        path.write_bytes(path.read_bytes()[:-20])
        self.assertRegex(self.mutants("--count", "4", "--shard", "2/2").stderr, r"^1/1 .*\n$")
        self.mutants("--count", "4", "--shard", "1/2")
        self.assertEqual(len({result["id"] for result in self.results()}), 4)
        self.assertEqual(self.mutants("--count", "4").stderr, "")
        self.assertIn("'sample' differs", self.mutants("--seed", "2", status=2).stderr)

        self.mutants()
        self.write("suite/a/third.ncs", "//@ rule: required\n//@ value: 18\nxxxxxxxxx;")
        self.assertIn("'suite' differs", self.mutants(status=2).stderr)
        self.assertIn("| total | 4 | 2 |", self.mutants("--retry", "out", out="again").stdout)

    def test_refusals(self):
        self.assertIn("I from 1 to N", self.mutants("--shard", "3/2", status=2).stderr)
        self.assertIn("holds no mutation results", self.mutants("--report", status=2).stderr)
        self.write("new/results-1-of-1.jsonl", '{"format": 2}\n')
        self.assertIn("format 2 is not supported", self.mutants(out="new", status=2).stderr)
        self.write("suite/a/wrong.ncs", "//@ rule: advisory\n//@ value: 5\nxx;")
        self.assertIn("itself fails a/wrong.ncs", self.mutants(status=2).stderr)
        self.write("aside.ini", "[set-aside]\nformat = 1\n[abc]\nground = dull\nreason = Why.\n")
        self.assertIn("aside.ini: [abc] needs", self.mutants(status=2).stderr)

    def test_differential_judge(self):
        wrong = self.write("wrong", f"#!/bin/sh\n{shlex.quote(str(PLAIN_BIN / 'ncs'))} serve | "
                                    """sed -u 's/"output":\\["/&x/'\n""")
        wrong.chmod(0o755)
        judge = DiffJudge(PLAIN_BIN / "ncs-conform", ROOT / "spec-tests/ncscript", wrong, 20)
        self.assertEqual(judge.judge(PLAIN_BIN / "ncs").name, "survived")
        self.assertEqual(judge.judge(wrong).name, "different")

    def test_coverage(self):
        self.write("reference-impl/src/render/unused.c", "int unused(void) { return 1; }\n")
        (self.dir / "build").mkdir()
        sources = [path.relative_to(self.dir) for path in self.dir.rglob("*.c")]
        build = run("gcc", "--coverage", "-Ireference-impl/src", *sources, "-ljansson", "-o",
                    "build/ncs", cwd=self.dir)
        self.assertEqual(build.returncode, 0, build.stderr)
        result = run(sys.executable, "-B", ROOT / "scripts/suite_coverage.py",
                     PLAIN_BIN / "ncs-conform", "suite", "build", "list.txt", cwd=self.dir)
        self.assertRegex(result.stdout, r"total +90.9% +10 of 11 +75.0% +3 of 4\n", result.stderr)
        listing = (self.dir / "list.txt").read_text()
        self.assertIn("Lines not reached\nruntime/answer.c:13 answer: return length;\n\n", listing)
        self.assertIn("allocation failures\nruntime/answer.c:8 answer: return length;\n", listing)

"""The reference against the whole suite, and what libncs.a may link to."""

import re
import shlex
import unittest

from support import BIN, PLAIN_BIN, run


class SuiteTest(unittest.TestCase):
    def passes_all(self, *options):
        done = run(BIN / "ncs-conform", "run", "--strict", "--timeout", "120", *options, timeout=900)
        self.assertEqual(done.returncode, 0, done.stdout[-6000:] + done.stderr)
        self.assertRegex(done.stdout, r"OK: (\d{4,}) of \1 passed")

    def test_reference_passes_both_profiles(self):
        self.passes_all()

    def test_every_allocation_can_fail(self):
        self.passes_all("--adapter", shlex.join([f"{BIN}/tests/ncs-failing", "serve"]))

    def test_cases_are_well_formed_and_cover_every_rule(self):
        for command in ("lint", "rules"):
            done = run(BIN / "ncs-conform", command)
            self.assertEqual(done.returncode, 0, done.stdout[-6000:] + done.stderr)


class LibraryTest(unittest.TestCase):
    def symbols(self, *options):
        listing = run("nm", *options, PLAIN_BIN / "libncs.a").stdout
        return re.findall(r"^[0-9a-f ]* (\w) (\S+)$", listing, re.M)

    def test_exports_only_its_own_names(self):
        names = [name for _, name in self.symbols("--defined-only", "--extern-only")]
        self.assertIn("ncs_eval", names)
        self.assertEqual([name for name in names if not name.startswith("ncs_")], [])

    def test_has_no_global_state(self):
        sections = run("size", "-A", PLAIN_BIN / "libncs.a").stdout
        self.assertEqual(re.findall(r"^\.t?(?:data|bss)(?:\.rel\.local)? +(\d+)", sections, re.M),
                         ["0", "0"])

    def test_does_no_io_and_never_exits(self):
        used = {name.strip("_") for _, name in self.symbols("--undefined-only")}
        self.assertIn("memcpy", used)
        self.assertEqual(used & {"abort", "exit", "assert_fail", "printf", "fprintf", "fwrite", "puts",
                                 "write", "read", "open", "fopen", "getenv", "qsort", "calloc",
                                 "strdup", "mmap", "clock_gettime", "setlocale"}, set())

    def test_example_runs(self):
        self.assertEqual(run(BIN / "examples/embed").stdout,
                         "script: Ok(EUR)\nscript: Err(Denied(config.read))\nfirst: 42\n")

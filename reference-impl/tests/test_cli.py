"""The `ncs` command."""

import json
import os
import subprocess

from support import BIN, ScratchTest, run

NCS = BIN / "ncs"


class RunTest(ScratchTest):
    def test_prints_output_then_a_value_that_is_not_unit(self):
        self.assertEqual(run(NCS, "run", "-", stdin='print("a", 1); [2]').stdout, "a 1\n[2]\n")
        self.assertEqual(run(NCS, "-", stdin="print();").stdout, "\n")

    def test_runs_a_file_with_no_command(self):
        for name in ("job.ncs", "jób one.oss"):
            self.assertEqual(run(NCS, self.write(name, "#!/usr/bin/env ncs\n7")).stdout, "7\n")

    def test_defaults_to_v1(self):
        self.assertEqual(run(NCS, "-", stdin="(1, 2)").stdout, "(1, 2)\n")
        self.assertEqual(run(NCS, "-", "--profile", "compat", stdin="(1, 2)").stdout, "[1, 2]\n")

    def test_shows_an_error_with_its_line_and_a_caret(self):
        done = run(NCS, "-", stdin='print("kept");\r\n\tprint("é", 7 / 0);\r\n')
        self.assertEqual((done.returncode, done.stdout), (1, "kept\n"))
        self.assertEqual(done.stderr, "error[Arithmetic]: arithmetic error: division by zero\n"
                         ' --> <stdin>:2:13\n 2 | \tprint("é", 7 / 0);\n   | \t           ^~~~~\n')

    def test_a_script_cannot_steer_the_terminal_through_an_error(self):
        done = run(NCS, "-", stdin='panic("\x1b[2J\u009b\\nerror[Type]: forged");')
        self.assertNotRegex(done.stderr, "[\x1b\u009b]|\nerror")
        self.assertIn("\\u{1b}[2J\\u{9b}\\u{0a}", done.stderr)

    def test_shows_only_part_of_a_long_line(self):
        done = run(NCS, "-", stdin='"' + "é" * 5000 + '" + @' + " " * 5000)
        self.assertIn(":1:5006\n", done.stderr)
        self.assertLess(len(done.stderr), 500)

    def test_err_from_main_is_a_failure(self):
        done = run(NCS, "-", stdin="fn main() { Err(3) }")
        self.assertEqual((done.returncode, done.stdout), (1, "Err(3)\n"))

    def test_each_budget_has_a_flag(self):
        for flag, source, kind in (("--max-steps", "loop {}", "Steps"),
                                   ("--max-memory", "[1, 2, 3]", "Memory"),
                                   ("--max-depth", "fn f() { f() } f()", "CallDepth"),
                                   ("--deadline-ms", "loop {}", "Time")):
            done = run(NCS, "run", flag, "20", "-", stdin=source)
            self.assertEqual(done.returncode, 1)
            self.assertIn(f"error[LimitExceeded({kind})]", done.stderr)

    def test_times_each_phase(self):
        phases = run(NCS, "run", "--times", "-", stdin="1").stderr.splitlines()
        self.assertEqual([line.split()[0] for line in phases], ["parse", "check", "prepare", "run"])

    def test_names_a_wrong_encoding(self):
        for encoding, cause in (("utf-16", "UTF-16"), ("utf-16-le", "UTF-16"),
                                ("utf-16-be", "UTF-16"), ("cp1252", "0xE9 is not UTF-8")):
            done = run(NCS, self.write("a.ncs", 'print("é");'.encode(encoding)))
            self.assertEqual(done.returncode, 1)
            self.assertIn(cause, done.stderr)

    def test_nuls_in_a_leading_string_are_not_utf16(self):
        self.assertEqual(run(NCS, "-", stdin='"\0a\0".len()').stdout, "3\n")

    def test_names_cr_line_ends_that_would_hide_code(self):
        for start in ("// note", "#!/usr/bin/env ncs"):
            self.assertIn("CR alone", run(NCS, self.write("a.ncs", start + "\rprint(1);\r")).stderr)

    def test_points_out_a_misspelt_grant(self):
        script = '#![capabilities(fs.read)] fs::read("a")'
        self.assertIn("did you mean `fs.read`", run(NCS, "--grant", "fs.raed=a", "-", stdin=script).stderr)
        self.assertEqual(run(NCS, "--grant", "fs.read=b", "--grant", "time", "-", stdin=script).stderr, "")

    def test_refuses_a_source_past_the_limit(self):
        self.assertIn("limit of 16 MiB", run(NCS, "-", stdin=" " * (16 * 2**20 + 1)).stderr)

    def test_a_full_disk_stops_an_endless_printer(self):
        with open("/dev/full", "w") as full:
            done = subprocess.run([NCS, "-"], input=b"loop { print(1); }", stdout=full,
                                  stderr=subprocess.PIPE, timeout=60)
        self.assertEqual(done.returncode, 2)
        self.assertIn(b"No space left", done.stderr)

    def test_the_locale_changes_nothing(self):
        made = run("localedef", "-i", "de_DE", "-f", "ISO-8859-1", self.dir / "comma")
        self.assertTrue((self.dir / "comma").exists(), made.stderr)
        done = run(BIN / "tests/in-locale", "[1.5, 0.1 + 0.2, json::parse(\"2.5e-1\")]",
                   env={**os.environ, "LOCPATH": str(self.dir), "LC_ALL": "comma"})
        self.assertEqual(done.stdout, "0,5 [1.5, 0.30000000000000004, Some(0.25)]\n")


class ToolsTest(ScratchTest):
    def test_check_reports_everything_and_runs_nothing(self):
        done = run(NCS, "check", "-", stdin='print(1); let a = 1; a = 2; let b: Int = "";')
        self.assertEqual((done.returncode, done.stdout), (1, ""))
        self.assertRegex(done.stderr, r"(?s)E_IMMUTABLE_ASSIGN.*E_TYPE")

    def test_caps_reads_only_the_header(self):
        source = '#![capabilities(fs.read("/a\\n"), net.listen(80), time)] fn ('
        self.assertEqual(run(NCS, "caps", "-", stdin=source).stdout,
                         'fs.read("/a\\n")\nnet.listen(80)\ntime\n')
        self.assertEqual(json.loads(run(NCS, "caps", "--json", "-", stdin=source).stdout),
                         [{"name": "fs.read", "scope": "/a\n"}, {"name": "net.listen", "scope": 80},
                          {"name": "time"}])
        self.assertEqual(run(NCS, "caps", "--json", "-", stdin="1").stdout, "[]\n")

    def test_fmt_checks_and_rewrites(self):
        path = self.write("a.ncs", "let a = 1;\nlet b=2;\n")
        path.chmod(0o750)
        done = run(NCS, "fmt", "--check", path)
        self.assertEqual(done.returncode, 1)
        self.assertIn("a.ncs:2:", done.stderr)
        self.assertEqual(run(NCS, "fmt", "--write", path).returncode, 0)
        self.assertEqual(path.read_text(), "let a = 1;\nlet b = 2;\n")
        self.assertEqual(path.stat().st_mode & 0o777, 0o750)
        self.assertEqual(run(NCS, "fmt", "--check", path).returncode, 0)

    def test_fmt_leaves_a_broken_file_alone(self):
        path = self.write("a.ncs", "let  a = ;")
        self.assertEqual(run(NCS, "fmt", "--write", path).returncode, 1)
        self.assertEqual(path.read_text(), "let  a = ;")


class UsageTest(ScratchTest):
    def test_every_command_has_help_with_an_example(self):
        for command in ([], ["run"], ["check"], ["tokens"], ["ast"], ["caps"], ["fmt"], ["serve"]):
            done = run(NCS, *command, "--help")
            self.assertEqual(done.returncode, 0)
            self.assertIn("Example:", done.stdout)

    def test_a_bad_command_line_says_why(self):
        for words, why in ((["chekc", "a.ncs"], "did you mean `check`"),
                           (["run", "--max-step=1", "--grnat", "x"], "did you mean `--grant`"),
                           (["run", "-xy", "-"], "`-xy` is no option"),
                           (["run", "--max-steps", "-1", "-"], "whole number"),
                           (["run", "--max-memory", "1M", "-"], "whole number"),
                           (["run", "-", "--profile"], "needs a value"),
                           (["run", "--profile", "v2", "-"], "v1 or compat"),
                           (["--versoin"], "did you mean `--version`"),
                           (["help", "fnt"], "did you mean `fmt`"),
                           (["run"], "one file"),
                           (["run", "missing.ncs"], "missing.ncs: No such file"),
                           (["run", "."], "Is a directory")):
            done = run(NCS, *words, cwd=self.dir)
            self.assertEqual(done.returncode, 2, words)
            self.assertIn(why, done.stderr)

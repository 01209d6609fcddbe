"""The implementation files that ship with the harness, on the real `ncs`."""

import json

from support import BIN, ScratchTest, run

CONFORM = BIN / "ncs-conform"


class ShippedTest(ScratchTest):
    def results(self, *arguments):
        done = run(CONFORM, "run", "--strict", "--json", "run.json", *arguments, cwd=self.dir)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return json.loads((self.dir / "run.json").read_text())["results"]

    def test_doctor_finds_nothing_wrong(self):
        for name in ("reference", "ncs-run"):
            done = run(CONFORM, "doctor", "--impl", name, cwd=self.dir)
            self.assertIn("No problem found", done.stdout, done.stderr)

    def test_reference_is_the_default_and_skips_nothing(self):
        results = self.results("smoke")
        self.assertEqual({result["verdict"] for result in results}, {"pass"})
        self.assertEqual({result["profile"] for result in results}, {"v1", "compat"})

    def test_ncs_run_skips_only_what_needs_a_scripted_host(self):
        results = self.results("--impl", "ncs-run", "smoke")
        self.assertEqual({result["case"] for result in results if result["verdict"] != "pass"},
                         {"smoke/granted-effect.ncs"})

    def test_ncs_run_reports_as_much_as_the_protocol(self):
        cases = {
            "position": "//@ error: Undefined\n//@ at: 4:11\n//@ message: nobody\nfn f() {  nobody }\nf()",
            "err-value": "//@ value: Err(7)\n//@ kind: Enum\nfn main() { Err(7) }",
            "two-lines": '//@ value-json: "a\\nerror[Type]: b"\nfn main() { "a\\nerror[Type]: b" }',
            "warning": "//@ profile: v1\n//@ warning: W_CAP_UNUSED\n#![capabilities(time)]\nfn main() {}",
            "grant": '//@ profile: v1\n//@ grant: net.listen=80\n//@ grant: fs.read=/a b\n'
                     "//@ value: 1\nfn main() { 1 }",
        }
        for name, text in cases.items():
            self.write(f"cases/{name}.ncs", text)
        for result in self.results("--impl", "ncs-run", "cases"):
            self.assertEqual((result["verdict"], result.get("unchecked")), ("pass", None), result)

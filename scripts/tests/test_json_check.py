"""scripts/json_check.py, on documents of our own."""

import sys

from support import BIN, ROOT, ScratchTest, run


class JsonCheckTest(ScratchTest):
    def check(self):
        return run(sys.executable, ROOT / "scripts/json_check.py", self.dir, BIN / "ncs-conform")

    def test_passes_documents_on_unchanged(self):
        self.write("a/y_escapes.json", '\r\n\t["\\\\\\"é"]')
        self.write("a/n_nul.json", "[1]\0")
        self.write("a/n_latin.json", b'"\xe9"')
        self.write("a/i_either.json", "[")
        done = self.check()
        self.assertEqual(done.returncode, 0, done.stdout)
        self.assertRegex(done.stdout, r"(?s)3 files, of which 1 are not.*2 of 2 passed")

    def test_fails_on_a_wrong_judgement(self):
        self.write("n_really_valid.json", "[]")
        self.assertEqual(self.check().returncode, 1)

    def test_an_empty_folder_is_an_error(self):
        self.assertEqual(self.check().returncode, 2)

"""ncs-conform reduce."""

from campaign_support import CampaignTest, toy


class Reduce(CampaignTest):
    def reduce(self, source, *arguments):
        self.write("big.toy", source)
        self.case = self.conform("reduce", *arguments, "big.toy", status=0).stdout
        self.assertEqual((self.dir / "big.toy").read_text(), source)
        return "".join(line for line in self.case.splitlines() if not line.startswith("#"))

    def test_a_wrong_value_does_not_drift_into_a_shallower_bug(self):
        # With `n` or `d` simplified to 0, the other planted bug would show.
        source = "let n = 12;\nlet d = 4;\nwhile n - 12 { show(n); }\nshow(max(n / d, 9));\n"
        self.assertEqual(self.reduce(source, *toy("max", "zero")), "show(max(0, 1));")

    def test_an_error_stays_that_error(self):
        self.assertEqual(self.reduce("show(7 / max(0, 3));\n", *toy("max")), "show(0 / max(0, 1));")

    def test_an_error_stays_about_the_same_name(self):
        source = "let lost_one = 1;\nlet gone = 2;\nshow(lost_one);\nshow(gone);\n"
        self.assertEqual(self.reduce(source, *toy("forgets")), "let lost_one = 0;show(lost_one);")
        source = "let gone = 2;\nlet lost_one = 1;\nshow(lost_one + gone);\n"
        self.assertEqual(self.reduce(source, *toy("forgets")), "let lost_one = 0;show(lost_one);")

    def test_a_crash_stays_the_same_crash(self):
        source = "show(neg(1) + min(2, 3));\n"
        self.assertEqual(self.reduce(source, *toy("neg-crash", "min-crash")), "show(neg(0));")
        self.assertIn("negate.c:12", self.case)

    def test_a_hang_is_reduced(self):
        self.assertEqual(self.reduce("show(1);\nshow(abs(0));\n", *toy("hang"), "--timeout", "1.5"),
                         "show(abs(0));")

    def test_the_case_can_go_to_a_file_that_run_accepts(self):
        self.reduce("show(sign(44) + 1);\n", *toy("sign"), "--out", "small.toy")
        self.conform("run", *toy("sign"), "small.toy", status=1)
        self.conform("run", *toy(), "small.toy", status=0)

    def test_a_file_with_no_difference_is_refused(self):
        self.write("fine.toy", "show(1);\n")
        self.refuses("the implementations agree", "reduce", *toy("max"), "fine.toy")

"""The mutator's entry points, called as libFuzzer and AFL++ call them."""

import os

from support import PLAIN_BIN, ScratchTest, run

# Stands in for libFuzzer. Like a user's target, it has a function named like one of ours.
LIBFUZZER = r"""
#include <stdio.h>
#include <string.h>
size_t LLVMFuzzerCustomMutator(char *, size_t, size_t, unsigned);
void draft_add(void) {}
const char *ncs_mutator_default_grammar(void) { return "json"; }
size_t LLVMFuzzerMutate(char *data, size_t size, size_t room) { return sprintf(data, "engine"); }
int main(void) {
    for (unsigned seed = 0; seed < 100; seed++) {
        char data[200] = "[771]";
        int size = LLVMFuzzerCustomMutator(data, 5, sizeof data, seed);
        printf("%.*s\n", size, data);
    }
}
"""

AFL = r"""
#include <stdio.h>
void *afl_custom_init(void *, unsigned);
unsigned afl_custom_fuzz_count(void *, const char *, size_t);
size_t afl_custom_fuzz(void *, char *, size_t, char **, char *, size_t, size_t);
void afl_custom_deinit(void *);
int main(void) {
    char data[] = "print(771);", donor[] = "print(772);", *out;
    void *state = afl_custom_init(NULL, 1);
    for (unsigned left = afl_custom_fuzz_count(state, data, 11); left > 0; left--) {
        int size = afl_custom_fuzz(state, data, 11, &out, donor, 11, 1000);
        printf("%.*s\n", size, out);
    }
    afl_custom_deinit(state);
}
"""


class EntryPoints(ScratchTest):
    def build(self, source, library):
        built = run("cc", "-o", self.dir / "driver", self.write("driver.c", source),
                    PLAIN_BIN / library)
        self.assertEqual(built.returncode, 0, built.stderr)

    def drive(self, **settings):
        return run(self.dir / "driver", env={"PATH": os.environ["PATH"], **settings})

    def test_libfuzzer_shares_the_work_unless_switched_off(self):
        self.build(LIBFUZZER, "ncs-mutator-libfuzzer.o")
        lines = self.drive().stdout.split("\n")
        self.assertIn("engine", lines)
        self.assertIn("null", lines)
        self.assertEqual(self.drive(NCS_MUTATOR="off").stdout, "engine\n" * 100)

    def test_the_environment_names_the_grammar(self):
        self.build(LIBFUZZER, "ncs-mutator-libfuzzer.o")
        grammar = str(self.write("word.ebnf", 'start = "word";'))
        self.assertEqual(set(self.drive(NCS_MUTATOR_GRAMMAR=grammar).stdout.split()),
                         {"word", "engine"})
        for settings, message in (({"NCS_MUTATOR": "no"}, "`on` or `off`"),
                                  ({"NCS_MUTATOR_GRAMMAR": "absent"}, "absent: No such file")):
            result = self.drive(**settings)
            self.assertEqual(result.returncode, 2)
            self.assertIn(message, result.stderr)

    def test_afl_mutates_and_splices_unless_switched_off(self):
        self.build(AFL, "ncs-mutator-afl.so")
        output = self.drive().stdout
        self.assertIn("772", output)
        self.assertGreater(len(set(output.split("\n"))), 100)
        self.assertEqual(self.drive(NCS_MUTATOR="off").stdout, "")

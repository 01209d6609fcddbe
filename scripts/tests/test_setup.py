"""scripts/setup, against stand-ins for the package tools."""

import shutil

from support import ROOT, ScratchTest, run


class SetupTest(ScratchTest):
    def setUp(self):
        super().setUp()
        for name in ("awk", "sort", "dirname", "env"):
            (self.dir / name).symlink_to(shutil.which(name))
        self.tool("dpkg-query", '[ "$4" != libjansson-dev ] && echo installed')
        self.tool("apt-get", f'echo "$*" >> {self.dir}/log')
        self.tool("id", "echo 0")

    def tool(self, name, body):
        self.write(name, f"#!/bin/sh\n{body}\n").chmod(0o755)

    def setup(self, **environment):
        result = run(ROOT / "scripts/setup", env={"PATH": str(self.dir), **environment})
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stderr

    def test_installs_only_what_is_missing_and_says_so(self):
        self.assertIn("installing libjansson-dev (", self.setup())
        self.assertTrue((self.dir / "log").read_text().endswith("recommends libjansson-dev\n"))

    def test_is_silent_when_nothing_is_missing(self):
        self.tool("dpkg-query", "echo installed")
        self.assertEqual(self.setup(), "")
        self.assertFalse((self.dir / "log").exists())

    def test_can_be_turned_off(self):
        self.assertEqual(self.setup(NO_SETUP="1"), "")
        self.assertFalse((self.dir / "log").exists())

    def test_prints_the_packages_without_the_right_to_install(self):
        self.tool("id", "echo 1000")
        self.assertIn("sudo apt-get install libjansson-dev", self.setup())
        self.assertFalse((self.dir / "log").exists())

    def test_prints_the_packages_without_apt(self):
        (self.dir / "apt-get").unlink()
        self.assertIn("Debian packages: libjansson-dev", self.setup())

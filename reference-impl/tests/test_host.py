"""The real effects of `ncs run`."""

import os
import time

from support import BIN, ScratchTest, run

DENIED = "Err(Denied(fs.read))"


class HostTest(ScratchTest):
    def setUp(self):
        super().setUp()
        self.box = self.dir / "box"
        self.write("box/note", "inside")
        self.write("box-twin/note", "twin")
        self.secret = self.write("outside/secret", "secret")

    def value(self, expression, *grants, header="fs.read, fs.write", options=()):
        flags = [word for grant in grants for word in ("--grant", grant)]
        return run(BIN / "ncs", "run", *flags, *options, "-", cwd=self.dir,
                   stdin=f"#![capabilities({header})] {expression}").stdout.strip()

    def read(self, path, **options):
        return self.value(f'fs::read("{path}")', f"fs.read={self.box}", **options)

    def test_needs_a_grant(self):
        self.assertEqual(self.value(f'fs::read("{self.box}/note")'), DENIED)
        self.assertEqual(self.read(self.box / "note"), "Ok(inside)")
        self.assertEqual(self.value('fs::read("box/note")', "fs.read=box"), "Ok(inside)")

    def test_writes_appends_and_finds(self):
        script = ('fs::write("box/new", "a")?; fs::append("box/new", "b")?;'
                  '[fs::exists("box/new")?, fs::exists("box/no")?, fs::exists("box/no/no")?]')
        self.assertEqual(self.value(script, "fs.read=box", "fs.write=box"), "[true, false, false]")
        self.assertEqual((self.box / "new").read_text(), "ab")

    def test_follows_a_link_that_stays_inside(self):
        (self.box / "alias").symlink_to(self.box / "note")
        self.assertEqual(self.read(self.box / "alias"), "Ok(inside)")

    def test_the_scope_itself_may_be_a_link(self):
        (self.dir / "door").symlink_to("box")
        self.assertEqual(self.value('fs::read("door/note")', "fs.read=door"), "Ok(inside)")

    def test_no_link_leads_out(self):
        links = {"file": self.secret, "up": "..", "twin": "../box-twin", "hop": "file",
                 "dangling": "../outside/new", "loop": "loop"}
        for name, target in links.items():
            (self.box / name).symlink_to(target)
        for path in ("file", "up/outside/secret", "twin/note", "hop", "dangling", "loop",
                     "dangling/new", "loop/new", "up/outside/new", "up/missing/new",
                     "../outside/secret"):
            for call, name in (("read(p)", "read"), ("exists(p)", "read"), ('write(p, "x")', "write")):
                self.assertEqual(self.value(f'let p = "box/{path}"; fs::{call}', f"fs.{name}=box"),
                                 f"Err(Denied(fs.{name}))", (path, call))
        self.assertEqual(os.listdir(self.dir / "outside"), ["secret"])
        self.assertEqual(self.secret.read_text(), "secret")

    def test_a_header_cannot_move_the_scope_onto_a_link(self):
        (self.box / "out").symlink_to(self.dir / "outside")
        self.assertEqual(self.read(self.box / "out/secret", header=f'fs.read("{self.box}/out")'), DENIED)

    def test_the_header_confines_an_unscoped_grant(self):
        (self.box / "out").symlink_to(self.secret)
        self.assertEqual(self.value('fs::read("box/out")', "fs.read", header='fs.read("box")'), DENIED)

    def test_failures_are_values(self):
        os.mkfifo(self.box / "pipe")
        self.write("box/binary", b"\xff")
        for name, why in (("no", "No such file"), ("pipe", "not a regular file"),
                          ("", "not a regular file"), ("binary", "not UTF-8"), ("x" * 5000, "too long")):
            self.assertRegex(self.read(f"{self.box}/{name}"), rf"^Err\(Other\(.*{why}")
        self.assertRegex(self.value("fs::read(1)", "fs.read"), "wrong kind")
        self.assertRegex(self.value('fs::read("box/note\\0")', "fs.read"), "Invalid")

    def test_time_and_randomness(self):
        before = int(time.time())
        now = int(self.value("time::sleep(1)?; time::now()?", "time", header="time"))
        self.assertTrue(before <= now <= time.time())
        draws = self.value("let mut d = []; while d.len() < 200 { d.push(rand::range(-1, 2)?); } d",
                           "rand", header="rand")
        self.assertEqual(set(draws.strip("[]").split(", ")), {"-1", "0", "1"})

    def test_sleeping_ends_at_the_deadline(self):
        done = run(BIN / "ncs", "run", "--grant", "time", "--deadline-ms", "50", "-",
                   stdin="#![capabilities(time)] time::sleep(9223372036854775807)")
        self.assertIn("LimitExceeded(Time)", done.stderr)

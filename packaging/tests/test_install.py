"""make install, uninstall, deb and dist, with the programs that are already built."""

import os
import re
import shlex
import shutil
import stat
import tarfile
import tempfile
import unittest
from pathlib import Path

from installed import ENVIRONMENT, VERSION, make, succeed, tree, use_every_program
from support import PLAIN_BIN, ROOT, ScratchTest, run


class InstalledTest(ScratchTest):
    """One installation, made under a strict umask in a folder with an awkward name."""

    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.prefix = Path(scratch.name).resolve() / "Zoë's tools"
        make("install", f"PREFIX={cls.prefix}", umask=0o077)

    def build_example(self, *pkg_config_options):
        environment = {**ENVIRONMENT, "PKG_CONFIG_PATH": str(self.prefix / "lib/pkgconfig")}
        flags = run("pkg-config", "--cflags", "--libs", *pkg_config_options, "ncs", env=environment)
        # pkg-config escapes each byte of an accent, which must be joined again.
        words = [os.fsencode(word).decode() for word in shlex.split(flags.stdout)]
        example = self.prefix / "share/doc/ncs-conform/examples/embed.c"
        static = ["-static"] if pkg_config_options else []
        succeed("cc", *static, example, *words, "-o", self.dir / "embed")
        return self.dir / "embed"

    def test_the_programs_work_in_any_folder(self):
        use_every_program(self, self.prefix, self.dir, "smoke")

    def test_the_suites_adapters_and_published_reports_are_whole(self):
        data = self.prefix / "share/ncs-conform"
        self.assertEqual(tree(data / "spec-tests"), tree(ROOT / "spec-tests"))
        self.assertEqual(tree(data / "adapters"), tree(ROOT / "diff/adapters"))
        published = {path for path in tree(ROOT / "reports") if path.parts[0] != "out"}
        self.assertEqual(tree(data / "reports"), published)

    def test_a_program_without_its_suites_does_not_fall_back_on_the_checkout(self):
        alone = shutil.copy(self.prefix / "bin/ncs-conform", self.dir)
        result = run(alone, "run", "smoke", cwd=ROOT)
        self.assertEqual(result.returncode, 2)
        self.assertIn("cannot find the shipped suites", result.stderr)

    def test_everyone_can_read_it_and_no_link_leaves_it(self):
        for path in self.prefix.rglob("*"):
            self.assertIn(stat.S_IMODE(path.stat().st_mode), (0o644, 0o755), path)
            self.assertTrue(path.resolve().is_relative_to(self.prefix), path)

    def test_the_example_links_with_the_shared_library(self):
        example = self.build_example()
        self.assertRegex(succeed("objdump", "-p", example), r"NEEDED +libncs\.so\.0\n")
        output = succeed(example, env={"LD_LIBRARY_PATH": str(self.prefix / "lib")})
        self.assertIn("first: 42", output)

    def test_the_example_links_statically(self):
        self.assertIn("first: 42", succeed(self.build_example("--static"), env={}))

    def test_the_shared_library_exports_just_what_its_header_declares(self):
        exported = succeed("nm", "-D", "--defined-only", "-j", self.prefix / "lib/libncs.so")
        declared = re.findall(r"(?m)^\w.*\b(ncs_\w+)\(", (self.prefix / "include/ncs.h").read_text())
        self.assertEqual(sorted(exported.split()), sorted(declared))

    def test_the_mutator_comes_in_every_form(self):
        self.assertTrue((self.prefix / "include/ncs_mutator.h").is_file())
        for name, symbol in (("libncs-mutator.a", "ncs_mutator_new"),
                             ("ncs-conform/ncs-mutator-libfuzzer.o", "LLVMFuzzerCustomMutator"),
                             ("ncs-conform/ncs-mutator-afl.so", "afl_custom_fuzz")):
            self.assertIn(f" T {symbol}\n", succeed("nm", self.prefix / "lib" / name))


class BuildFolderTest(ScratchTest):
    def test_one_outside_the_checkout_finds_the_suites(self):
        program = shutil.copy(PLAIN_BIN / "ncs-conform", self.dir)
        (self.dir / "shipped").symlink_to(PLAIN_BIN / "shipped")
        succeed(program, "run", "--impl", "reference", "--command",
                shlex.join([str(PLAIN_BIN / "ncs"), "serve"]), "smoke", cwd=self.dir)


class UninstallTest(ScratchTest):
    def test_an_upgrade_and_a_removal_touch_only_our_files(self):
        stage = self.dir / "my stage"
        self.write("my stage/opt/x/bin/other", "")
        (stage / "opt/x/include").mkdir(mode=0o700)
        before = tree(self.dir)
        place = (f"DESTDIR={stage}", "PREFIX=/opt/x")
        make("install", *place, "LIBDIR=/opt/x/lib64")
        self.assertIn("prefix=/opt/x\nlibdir=${prefix}/lib64\n",
                      (stage / "opt/x/lib64/pkgconfig/ncs.pc").read_text())

        make("install", *place)
        self.assertTrue((stage / "opt/x/lib/libncs.so").exists())
        self.assertFalse((stage / "opt/x/lib64").exists())

        mine = self.write("my stage/opt/x/share/ncs-conform/mine.ncs", "")
        make("uninstall", *place)
        kept = {path.relative_to(self.dir) for path in (mine, *mine.parents[:2])}
        self.assertEqual(tree(self.dir), before | kept)
        self.assertEqual(stat.S_IMODE((stage / "opt/x/include").stat().st_mode), 0o700)

    def test_refusals_name_the_cause_and_write_nothing(self):
        for words, cause in ((["uninstall"], "nothing is installed"),
                             (["install", "PREFIX=here"], "absolute path"),
                             (["install", "LIBDIR=/elsewhere"], "inside PREFIX"),
                             (["install", "LIBDIR=../lib"], "inside PREFIX")):
            result = make(*words, f"DESTDIR={self.dir}/", attempt=run)
            self.assertEqual(result.returncode, 2)
            self.assertIn(cause, result.stderr)
        self.assertEqual(tree(self.dir), set())


@unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "needs Debian's tools")
class DebTest(ScratchTest):
    def test_the_package_names_its_libraries_and_works(self):
        make("deb", f"OUT={self.dir}/my packages")
        [package] = (self.dir / "my packages").iterdir()
        self.assertEqual(succeed("dpkg-deb", "-f", package, "Version"), f"{VERSION}\n")
        depends = succeed("dpkg-deb", "-f", package, "Depends")
        self.assertEqual(re.findall(r"lib[a-z]+", depends),
                         ["libc", "libinih", "libjansson", "libpcre", "libunistring"])

        root = self.dir / "root"
        succeed("dpkg-deb", "-x", package, root)
        sums = succeed("dpkg-deb", "-I", package, "md5sums")
        succeed("md5sum", "--check", "--quiet", stdin=sums, cwd=root)
        self.assertTrue((root / "usr/share/man/man1/ncs-gen.1.gz").is_file())
        use_every_program(self, root / "usr", self.dir, "smoke")


class DistTest(ScratchTest):
    def dist(self):
        return run(ROOT / "packaging/dist", "my out", cwd=self.dir, env=ENVIRONMENT)

    def test_the_tarball_is_the_last_commit(self):
        self.write("VERSION", "1.2.3\n")
        self.write("scripts/tool", "committed").chmod(0o755)
        for words in ("init -q", "add .", "-c user.name=test -c user.email=a@b.invalid commit -qm m"):
            succeed("git", *words.split(), cwd=self.dir, env=ENVIRONMENT)
        self.assertEqual(self.dist().stderr, "")
        tarball = self.dir / "my out/ncs-conform-1.2.3.tar.gz"
        first = tarball.read_bytes()
        with tarfile.open(tarball) as archive:
            self.assertEqual({member.name: member.mode for member in archive if member.isfile()},
                             {"ncs-conform-1.2.3/VERSION": 0o644,
                              "ncs-conform-1.2.3/scripts/tool": 0o755})

        self.write("scripts/tool", "changed")
        self.assertIn("not committed", self.dist().stderr)
        self.assertEqual(tarball.read_bytes(), first)

    def test_needs_a_clone(self):
        result = self.dist()
        self.assertEqual(result.returncode, 2)
        self.assertIn("not a git clone", result.stderr)

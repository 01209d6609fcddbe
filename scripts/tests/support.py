"""What every end-to-end test needs: where the programs are, and a scratch folder."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# The programs under ASan and UBSan, and the plain ones for tests that measure memory.
BIN = Path(os.environ.get("BIN", ROOT / "build/san"))
PLAIN_BIN = Path(os.environ.get("PLAIN_BIN", ROOT / "build"))


def run(*command, stdin="", timeout=120, **options):
    return subprocess.run(
        [str(word) for word in command], input=stdin, capture_output=True,
        encoding="utf-8", errors="surrogateescape", timeout=timeout, **options)


class ScratchTest(unittest.TestCase):
    """Gives each test an empty folder, `self.dir`."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.dir = Path(scratch.name).resolve()

    def write(self, name, content):
        path = self.dir / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

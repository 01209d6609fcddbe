"""Hands targets and inputs to other tools."""

import shutil
import zipfile
from pathlib import Path

from .targets import SUITE, Tools, files_in, suite_seeds

JSON_SCRIPT = """\
fn main() {
    match json::parse("%s") {
        Some(value) => print(json::stringify(value)),
        None => print("malformed"),
    }
}
"""
# The escapes that both profiles have.
ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n", "\r": r"\r", "\t": r"\t",
                         "\0": r"\0"})


def for_service(tools: Tools, committed: Path, out: Path) -> None:
    """Lays out a target as OSS-Fuzz and ClusterFuzzLite expect."""
    target = tools.target
    program = out / f"fuzz-{target.name}"
    shutil.copy(tools.build / program.name, program)
    shutil.copy(target.dictionary_file(), f"{program}.dict")
    Path(f"{program}.options").write_text(f"[libfuzzer]\nmax_len = {target.max_bytes}\n")
    seeds = [*map(Path.read_bytes, files_in(committed)), *suite_seeds(target)]
    with zipfile.ZipFile(f"{program}_seed_corpus.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for number, data in enumerate(seeds):
            archive.writestr(str(number), data)
    if target.name == "readers":
        shutil.copytree(SUITE / "rules", f"{program}-suite/rules", dirs_exist_ok=True)
        shutil.copy(SUITE / "suite.ini", f"{program}-suite")


def as_json_scripts(documents: list[Path], out: Path) -> int:
    """Writes a script for each document that a string can hold, and gives their number."""
    count = 0
    for path in documents:
        try:
            literal = path.read_bytes().decode().translate(ESCAPES)
        except UnicodeDecodeError:
            continue
        (out / f"{path.name}.ncs").write_bytes((JSON_SCRIPT % literal).encode())
        count += 1
    return count

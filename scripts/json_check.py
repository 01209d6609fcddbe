"""Judges an implementation's json::parse by the y_ and n_ files of JSONTestSuite.

usage: json_check.py FOLDER NCS-CONFORM [OPTION...]

Each file becomes a case in a temporary folder, so a crash or a hang costs only that file.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

ESCAPES = str.maketrans(
    {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t", "\0": "\\0"})


def case_for(document: str, is_valid: bool) -> str:
    return (f"//@ rule: {'json.parse' if is_valid else 'json.malformed'}\n"
            "//@ profile: compat\n"
            f"//@ value: {'accepted' if is_valid else 'refused'}\n"
            "fn main() {\n"
            f'    match json::parse("{document.translate(ESCAPES)}") {{\n'
            '        Some(_) => "accepted",\n'
            '        None => "refused",\n'
            "    }\n"
            "}\n")


def write_cases(files: list[Path], folder: Path) -> int:
    """Gives how many files are not UTF-8, and so cannot be a String."""
    left_out = 0
    for file in files:
        try:
            document = file.read_bytes().decode()
        except UnicodeDecodeError:
            left_out += 1
            continue
        case = case_for(document, file.name.startswith("y_"))
        (folder / f"{file.stem}.ncs").write_bytes(case.encode())
    return left_out


def main(folder: str, conform: str, *options: str) -> int:
    files = sorted(Path(folder).rglob("[yn]_*.json")) if folder else []
    if not files:
        print(f"json-check: no y_*.json or n_*.json under '{folder}'; "
              "set JSON_SUITE to a copy of JSONTestSuite", file=sys.stderr)
        return 2
    with tempfile.TemporaryDirectory() as cases:
        left_out = write_cases(files, Path(cases))
        print(f"{len(files)} files, of which {left_out} are not UTF-8 and are left out", flush=True)
        return subprocess.run([conform, "run", *options, cases]).returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

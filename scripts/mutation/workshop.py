"""Builds mutants: a private copy of the reference, in which one file at a time is changed."""

import re
import shutil
import subprocess
from pathlib import Path

from mutation.faults import Fault

LIBRARIES = ["-ljansson", "-lunistring", "-lm"]
# Little code is built for each mutant but all of it is run, hence the first two.
SHARED_LEVEL, MUTANT_LEVEL, RELEASE_LEVEL = "-O1", "-O0", "-O2"
# A forgotten initialisation then misbehaves in the same way on every run.
FLAGS = ["-std=c11", "-D_GNU_SOURCE", '-DPROJECT_VERSION="mutant"', "-w", "-pipe", "-Iinclude",
         "-Isrc", "-ftrivial-auto-var-init=pattern"]


class Workshop:
    def __init__(self, reference: Path, folder: Path) -> None:
        self.folder = folder
        self.original = folder / "original"
        self.mutant = folder / "mutant"
        for part in ("include", "src", "cli"):
            shutil.copytree(reference / part, folder / part)
        self.units = sorted(str(path.relative_to(folder)) for path in folder.rglob("*.c"))
        self.release_code: dict[str, bytes] = {}
        for unit in self.units:
            self.gcc(*FLAGS, SHARED_LEVEL, "-MMD", "-c", unit, "-o", f"{unit}.o")
        self.link(self.original, [])

    def gcc(self, *arguments: str) -> bytes:
        return subprocess.run(["gcc", *arguments], cwd=self.folder, capture_output=True,
                              check=True).stdout

    def link(self, program: Path, changed: list[str]) -> None:
        objects = [f"{unit}.mutant.o" if unit in changed else f"{unit}.o" for unit in self.units]
        self.gcc(*objects, *LIBRARIES, "-o", str(program))

    def read(self, name: str) -> str:
        return (self.folder / name).read_text(encoding="utf-8")

    def units_with(self, fault: Fault) -> list[str]:
        """The C files whose code may hold the fault."""
        file = f"src/{fault.file}"
        if file.endswith(".c"):
            return [file]
        includers = [unit for unit in self.units if file in self.read(f"{unit}.d").split()]
        use = re.compile(rf"\b{fault.function}\b")
        in_headers = sum(len(use.findall(path.read_text(encoding="utf-8")))
                         for path in self.folder.rglob("*.h"))
        return [unit for unit in includers if in_headers > 1 or use.search(self.read(unit))]

    def compile_with(self, fault: Fault, *arguments: str) -> bytes:
        path = self.folder / "src" / fault.file
        source = path.read_text(encoding="utf-8")
        path.write_text(fault.apply(source), encoding="utf-8")
        try:
            return self.gcc(*FLAGS, *arguments)
        finally:
            path.write_text(source, encoding="utf-8")

    def build(self, fault: Fault) -> bool:
        """Makes the program `self.mutant`, unless the fault does not compile."""
        units = self.units_with(fault)
        try:
            for unit in units:
                self.compile_with(fault, MUTANT_LEVEL, "-c", unit, "-o", f"{unit}.mutant.o")
            self.link(self.mutant, units)
        except subprocess.CalledProcessError:
            return False
        return True

    def changes_code(self, fault: Fault) -> bool:
        """Whether an optimised build differs from the original's."""
        for unit in self.units_with(fault):
            arguments = [RELEASE_LEVEL, "-c", unit, "-o", "release.o"]
            if unit not in self.release_code:
                self.gcc(*FLAGS, *arguments)
                self.release_code[unit] = (self.folder / "release.o").read_bytes()
            self.compile_with(fault, *arguments)
            if (self.folder / "release.o").read_bytes() != self.release_code[unit]:
                return True
        return False

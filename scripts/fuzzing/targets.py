"""What is particular to each fuzz target, and where its programs and inputs are."""

import hashlib
import json
import os
import re
import subprocess
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SUITE = ROOT / "spec-tests/ncscript"
PROGRAMS_PER_RECIPE = 100
# An input that takes this long is a finding. Wall time, so it leaves room for a loaded machine.
HANG_SECONDS = 25


class Trouble(Exception):
    """The command cannot do its job."""


@dataclass(frozen=True)
class Target:
    name: str
    grammar: str  # as NCS_MUTATOR_GRAMMAR takes it
    dictionary: str
    max_bytes: int
    subject: tuple[str, ...]  # the source files whose coverage counts
    recipes: tuple[str, ...] = ()  # options of ncs-gen that give seeds, besides the grammar

    def dictionary_file(self) -> Path:
        return ROOT / "corpus/dictionaries" / f"{self.dictionary}.dict"

    def subject_files(self) -> list[Path]:
        return sorted(file for pattern in self.subject for file in ROOT.glob(pattern))


def within(folder: str, patterns: str) -> tuple[str, ...]:
    return tuple(f"{folder}/{pattern}.c" for pattern in patterns.split())


LIBNCS = "reference-impl/src"
TARGETS = {target.name: target for target in [
    Target("parser", "ncscript", "ncscript", 2048,
           within(LIBNCS, "syntax/lexer syntax/literals syntax/source syntax/parse* render/*"),
           ("--open",)),
    Target("eval", "ncscript", "ncscript", 4096,
           within(LIBNCS, "syntax/resolve* check/* runtime/* stdlib/*"),
           ("--open", "--annotated", "--open --profile compat", "--mode json")),
    Target("json", "json", "json", 1024, within(LIBNCS, "stdlib/json*")),
    Target("gate", str(ROOT / "fuzz/targets/gate.ebnf"), "gate", 512,
           within(LIBNCS, "runtime/gate check/capabilities")),
    Target("readers", str(ROOT / "fuzz/targets/readers.ebnf"), "readers", 2048,
           within("diff/src", "suite/case* suite/*directive impl/reply model/outcome "
                              "verdict/baseline util/ini_file render/shape")),
]}


@dataclass(frozen=True)
class Tools:
    """A target's programs under a build folder."""

    build: Path
    target: Target

    def program(self, kind: str) -> Path:
        path = self.build / "fuzz" / kind / f"fuzz-{self.target.name}"
        if not os.access(path, os.X_OK):
            raise Trouble(f"{path} is missing; `make fuzzers` builds it")
        return path

    def libfuzzer(self, *arguments: str | Path) -> list[str]:
        return [str(self.program("libfuzzer")), f"-timeout={HANG_SECONDS}", *map(str, arguments)]

    def environment(self, **settings: str) -> dict[str, str]:
        # AFL++ refuses most sanitizer options, and a finding must not depend on the user's.
        kept = {name: value for name, value in os.environ.items()
                if not name.endswith("SAN_OPTIONS")}
        return {**kept, "NCS_MUTATOR_GRAMMAR": self.target.grammar, "NCS_MUTATOR": "on", **settings}


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def store(folder: Path, inputs: Iterable[bytes]) -> None:
    """Saves inputs under the names that libFuzzer would give them."""
    folder.mkdir(parents=True, exist_ok=True)
    for data in inputs:
        path = folder / hashlib.sha1(data).hexdigest()
        if not path.exists():
            path.write_bytes(data)


def output_of(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != 0:
        raise Trouble(f"{command[0]} failed: {done.stderr.strip()}")
    return done.stdout


def suite_seeds(target: Target) -> Iterator[bytes]:
    cases = (path.read_bytes() for path in sorted(SUITE.glob("*/*.ncs")))
    if target.name == "readers":
        yield from cases
        yield from (path.read_bytes() for path in sorted(ROOT.glob("diff/adapters/*.ini")))
    elif target.grammar == "ncscript":
        # Of the directives, only grants mean anything to these targets.
        yield from (re.sub(rb"(?m)^//@(?! grant:).*\n", b"", case) for case in cases)


def generated_seeds(tools: Tools, seed: int) -> Iterator[bytes]:
    by_grammar = ["--mode", "grammar", "--size", "200", "--grammar", tools.target.grammar]
    for options in [by_grammar, *(recipe.split() for recipe in tools.target.recipes)]:
        lines = output_of(tools.build / "ncs-gen", *options, "--jsonl", "--count",
                          str(PROGRAMS_PER_RECIPE), "--seed", str(seed * PROGRAMS_PER_RECIPE))
        for program in map(json.loads, lines.split("\n")[:-1]):
            grants = "".join(f"\n//@ grant: {grant['name']}" +
                             (f"={grant['scope']}" if "scope" in grant else "")
                             for grant in program.get("grants", []))
            yield (program["source"] + grants).encode()

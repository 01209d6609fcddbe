"""Turns results into figures, and a list of survivors."""

import configparser
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from mutation.judges import Trouble
from mutation.ledger import FORMAT, Record
from mutation.sample import PARTS, part_of

CAUGHT = {
    "required": "by a required case",
    "advisory": "only by an advisory case",
    "fault": "by a crash or time-out",
    "different": "by a difference",
}
NOT_COUNTED = {"no-build": "did not compile", "same-code": "left the object code unchanged"}
GROUNDS = ("equivalent", "speed", "wording", "accounting", "allocation")


class Excuse(NamedTuple):
    ground: str
    reason: str


def read_set_aside(path: Path) -> dict[str, Excuse]:
    entries = configparser.ConfigParser(interpolation=None)
    try:
        entries.read_string(path.read_text(encoding="utf-8-sig"), str(path))
    except (configparser.Error, UnicodeError) as error:
        raise Trouble(f"{path}: {error}") from error
    if entries.get("set-aside", "format", fallback=None) != str(FORMAT):
        raise Trouble(f"{path}: this version needs `format = {FORMAT}` under [set-aside]")
    entries.remove_section("set-aside")
    excuses = {name: Excuse(entries[name].get("ground", ""), entries[name].get("reason", ""))
               for name in entries.sections()}
    for name, excuse in excuses.items():
        if excuse.ground not in GROUNDS or not excuse.reason:
            raise Trouble(f"{path}: [{name}] needs a reason, and a ground: {', '.join(GROUNDS)}")
    return excuses


def share(part: int, whole: int) -> str:
    return f"{part / whole:.1%}" if whole else "-"


def table_row(name: str, counted: list[Record], excuses: dict[str, Excuse]) -> str:
    caught = sum(result["verdict"] in CAUGHT for result in counted)
    aside = sum(result["verdict"] not in CAUGHT and result["id"] in excuses for result in counted)
    cells = [name, len(counted), caught, aside, len(counted) - caught - aside,
             share(caught, len(counted)), share(caught, len(counted) - aside)]
    return f"| {' | '.join(map(str, cells))} |"


def tally(counts: Counter[str], names: dict[str, str]) -> str:
    return ", ".join(f"{counts[key]} {name}" for key, name in names.items() if counts[key]) or "none"


def summary(settings: Record, results: list[Record], excuses: dict[str, Excuse]) -> list[str]:
    counted = [result for result in results if result["verdict"] not in NOT_COUNTED]
    verdicts = Counter(result["verdict"] for result in results)
    grounds = Counter(excuses[result["id"]].ground for result in counted
                      if result["verdict"] not in CAUGHT and result["id"] in excuses)
    judge = "the suite" if settings["judge"] == "suite" else "one second of differential testing"
    lines = [f"# Mutants against {judge}", "",
             f"Commit {settings['commit']}, {settings['sample']}: {len(results)} mutants tried of "
             f"{settings['faults']} possible.", "",
             "| Part | Counted | Caught | Set aside | Survived | Caught of all | Of those not set aside |",
             "| --- | ---: | ---: | ---: | ---: | ---: | ---: |"]
    for part in PARTS:
        lines.append(table_row(part, [r for r in counted if part_of(r["file"]) == part], excuses))
    lines += [table_row("total", counted, excuses), "",
              f"- Caught: {tally(verdicts, CAUGHT)}.",
              f"- Set aside: {tally(grounds, dict(zip(GROUNDS, GROUNDS)))}.",
              f"- Not counted: {tally(verdicts, NOT_COUNTED)}."]
    if counts := sorted({result["programs"] for result in results if "programs" in result}):
        lines.append(f"- Programs in each profile: {', '.join(map(str, counts))}.")
    seconds = sum(result["cpu_seconds"] for result in results)
    return lines + [f"- CPU seconds a mutant: {seconds / max(len(results), 1):.2f}."]


def survivors(results: list[Record], excuses: dict[str, Excuse]) -> list[str]:
    alive = sorted((result for result in results if result["verdict"] == "survived"),
                   key=lambda result: (result["file"], result["line"], result["id"]))
    lines = []
    for title, is_excused in (("Survivors", False), ("Set aside (model-labelled)", True)):
        lines += ["", f"## {title}"]
        for result in alive:
            excuse = excuses.get(result["id"])
            if bool(excuse) == is_excused:
                note = f" ({excuse.ground}) {excuse.reason}" if excuse else ""
                lines += ["", f"{result['id']} {result['file']}:{result['line']} "
                              f"`{result['function']}`{note}",
                          "```diff", f"- {result['was']}", f"+ {result['now']}", "```"]
    return lines

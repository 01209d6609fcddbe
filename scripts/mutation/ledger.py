"""The results in an output folder: a file for each shard, with a line for each mutant."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from mutation.judges import Trouble

FORMAT = 1
Record = dict[str, Any]


def read_file(path: Path) -> tuple[Record, list[Record]]:
    """The settings and the results. A last line without its newline was cut off, and is ignored."""
    try:
        settings, *results = map(json.loads, path.read_bytes().split(b"\n")[:-1])
        version = settings["format"]
    except (ValueError, KeyError, TypeError) as error:
        raise Trouble(f"{path}: not a file of mutation results ({error})") from error
    if version != FORMAT:
        raise Trouble(f"{path}: format {version} is not supported; this version reads {FORMAT}")
    return settings, results


def read_folder(folder: Path, expected: Record | None = None) -> tuple[Record, dict[str, Record]]:
    """The settings, which all shards must share, and the results by mutant."""
    results: dict[str, Record] = {}
    for path in sorted(folder.glob("results-*.jsonl")):
        settings, records = read_file(path)
        expected = expected or settings
        for name, value in expected.items():
            if name != "commit" and settings.get(name) != value:
                raise Trouble(f"{path} is from another measurement (its '{name}' differs); "
                              "name another folder, or remove this one")
        results.update((record["id"], record) for record in records)
    if not expected:
        raise Trouble(f"{folder} holds no mutation results")
    return expected, results


def append_all(path: Path, settings: Record, results: Iterable[Record]) -> None:
    """Saves each result as it comes."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".new").write_text(json.dumps(settings) + "\n", encoding="utf-8")
        path.with_suffix(".new").rename(path)
    os.truncate(path, path.read_bytes().rindex(b"\n") + 1)
    with path.open("a", encoding="utf-8") as file:
        for result in results:
            print(json.dumps(result), file=file, flush=True)

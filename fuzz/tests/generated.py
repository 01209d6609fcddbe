"""Reads programs from ncs-gen, for its tests."""

import json

from support import BIN, PLAIN_BIN, run

GEN = BIN / "ncs-gen"


def json_lines(result):
    assert result.returncode == 0, result.stderr
    return [json.loads(line) for line in result.stdout.split("\n") if line]


def programs(count, *flags, plain_build=False):
    generator = PLAIN_BIN / "ncs-gen" if plain_build else GEN
    return json_lines(run(generator, "--jsonl", "--count", count, *flags))

"""Measures the speed and memory targets. docs/performance.md has the method."""

import argparse
import shlex

import growth
import runner
import speed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", default="build", help="the folder of the programs")
    parser.add_argument("--adapter", help="another implementation to time")
    parser.add_argument("--part", choices=["speed", "growth", "runner"], help="only this part")
    options = parser.parse_args()

    ncs = f"{options.build}/ncs"
    adapters = {"ncs": [ncs, "serve"]}
    if options.adapter:
        adapters["adapter"] = shlex.split(options.adapter)
    if options.part in (None, "speed"):
        speed.report(adapters)
    if options.part in (None, "growth"):
        growth.report(ncs)
    if options.part in (None, "runner"):
        runner.report(f"{options.build}/ncs-conform")


if __name__ == "__main__":
    main()

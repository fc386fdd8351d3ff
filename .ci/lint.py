"""Runs clang-tidy, or a compiler's warnings, over each unit of a compile_commands.json."""

import argparse
import json
import re
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def flags_of(command: str) -> list[str]:
    """A compile command without its compiler, its output and its source."""
    words = shlex.split(command)
    return words[1 : words.index("-o")]


def units_of(build: Path, pattern: str) -> dict[str, list[str]]:
    """Each source once, with its flags. Of main.cpp's two builds this takes the one with more code."""
    units: dict[str, list[str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source, flags = entry["file"], flags_of(entry["command"])
        ours = "/_deps/" not in source and re.search(pattern, source)
        if ours and (source not in units or source.endswith("/main.cpp")):
            units[source] = flags
    # The largest first, so that the last ones to finish are short.
    return dict(sorted(units.items(), key=lambda unit: "/Unity/" not in unit[0]))


def check(tool: str, source: str, flags: list[str]) -> bool:
    if "tidy" in tool:
        command = [tool, "--quiet", f"--config-file={ROOT / '.clang-tidy'}", source, "--", *flags]
    else:
        # This doubles as the check that everything compiles without OpenMP.
        command = [tool, "-fsyntax-only", *(f for f in flags if not f.startswith("-fopenmp")), source]
    start = time.monotonic()
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
    verdict = "ok" if done.returncode == 0 else "FAILED\n" + done.stdout
    print(f"{source} ({time.monotonic() - start:.0f} s): {verdict}", flush=True)
    return done.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", help="clang-tidy, or a compiler")
    parser.add_argument("build", type=Path, help="the folder of compile_commands.json")
    parser.add_argument("--only", default="", help="a regular expression that the sources must match")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    units = units_of(options.build, options.only)
    if not units:
        parser.error(f"no source matches '{options.only}'")
    with ThreadPoolExecutor(options.jobs) as pool:
        passed = list(pool.map(lambda source: check(options.tool, source, units[source]), units))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())

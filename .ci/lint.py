"""Runs clang-tidy, and with it the compiler's warnings, over each source of a compile_commands.json."""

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

# Most of the time goes into the headers, so the small programs of these folders are checked as one unit.
JOINED = {
    "examples": ("examples",),
    "programs": ("tests/mpi", "tests/fast_math", "tests/readers", "tests/vectors"),
}


def flags_of(command: str) -> list[str]:
    """A compile command without its compiler, its output and its source.

    OpenMP is left out, so this is also the check that everything compiles without it.
    """
    words = shlex.split(command)
    return [word for word in words[1 : words.index("-o")] if not word.startswith("-fopenmp")]


def joined(sources: list[str]) -> str:
    """One unit with each source in a namespace of its own."""
    lines = [line for source in sources for line in Path(source).read_text().splitlines()]
    includes = dict.fromkeys(line for line in lines if line.startswith("#include"))
    # Each example defines example::run.
    is_example = any("example::run" in line for line in lines)
    own_run = "namespace example { using namespace ::example; void run(program&); }" if is_example else ""
    bodies = [f'namespace unit_{k} {{\n{own_run}\n#include "{each}"\n}}' for k, each in enumerate(sources)]
    return "\n".join([*includes, *bodies, ""])


def units_of(build: Path, pattern: str) -> dict[str, list[str]]:
    """Each source once, with its flags. Of main.cpp's two builds this takes the one with more code."""
    units: dict[str, list[str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source, flags = entry["file"], flags_of(entry["command"])
        ours = "/_deps/" not in source and re.search(pattern, source)
        if ours and (source not in units or source.endswith("/main.cpp")):
            units[source] = flags
    for name, folders in JOINED.items():
        if sources := [each for folder in folders for each in units if Path(each).parent == ROOT / folder]:
            unity = build / "Unity" / f"{name}.cpp"
            unity.parent.mkdir(exist_ok=True)
            unity.write_text(joined(sources))
            units = {str(unity): units[sources[0]]} | {k: v for k, v in units.items() if k not in sources}
    # The largest first, so that the last ones to finish are short.
    return dict(sorted(units.items(), key=lambda unit: "/Unity/" not in unit[0]))


def check(tool: str, source: str, flags: list[str]) -> bool:
    command = [tool, "--quiet", f"--config-file={ROOT / '.clang-tidy'}", source, "--", *flags]
    start = time.monotonic()
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
    verdict = "ok" if done.returncode == 0 else "FAILED\n" + done.stdout
    print(f"{source} ({time.monotonic() - start:.0f} s): {verdict}", flush=True)
    return done.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", help="the name of clang-tidy")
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

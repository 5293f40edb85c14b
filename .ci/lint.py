"""Runs the formatter's check, the linters and the type checker. Usage: lint.py BUILD_DIR RUFF."""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = (".ci", "examples", "framework", "plugins", "sdk", "tests")


def files_ending(*suffixes: str) -> list[Path]:
    found = (path for folder in FOLDERS for path in (ROOT / folder).rglob("*") if path.suffix in suffixes)
    return sorted(path for path in found if "build" not in path.relative_to(ROOT).parts)


def tidy_commands(build: Path) -> list[list[str]]:
    """Lints the build's own units, a folder each, since most of clang-tidy's time goes on the libraries' headers."""
    units = {Path(entry["file"]) for entry in json.loads((build / "compile_commands.json").read_text())}
    covered = set(units)
    for unit in units:
        if "Unity" in unit.parts:
            covered.update(Path(name) for name in re.findall(r'#include "(.*)"', unit.read_text()))
    tidy = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
    largest_first = sorted(units, key=lambda unit: -unit.stat().st_size if "Unity" in unit.parts else 0)
    commands = [[*tidy, f"-p={build}", "--extra-arg=-w", str(unit)] for unit in largest_first]
    # The rest are plugins that are built outside the tree.
    for source in sorted(set(files_ending(".c", ".cpp")) - covered):
        standard = "-std=c11" if source.suffix == ".c" else "-std=c++20"
        commands.append([*tidy, str(source), "--", standard, "-w", f"-I{ROOT / 'sdk/include'}"])
    return commands


def passes(command: list[str]) -> bool:
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        print(f"{command[0]} failed:\n{done.stdout}{done.stderr}", flush=True)
    return done.returncode == 0


def main(build: Path, ruff: Path) -> int:
    python = [str(path) for path in files_ending(".py")]
    typed = [name for name in python if not Path(name).is_relative_to(ROOT / "tests")]
    commands = [
        *tidy_commands(build),
        ["clang-format", "--dry-run", "--Werror", *map(str, files_ending(".c", ".h", ".cpp", ".hpp"))],
        [str(ruff), "check", "--no-cache", "--config", ".ci/ruff.toml", *python],
        ["mypy", "--strict", f"--cache-dir={build / 'mypy'}", *typed],
    ]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(passes, commands))
    print(f"lint: {sum(results)} of {len(results)} checks are clean")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()))

"""Runs the formatter's check, the linters and the type checker. Usage: lint.py BUILD_DIR RUFF."""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = (".ci", "examples", "framework", "plugins", "python", "sdk", "tests")


def files_ending(*suffixes: str) -> list[Path]:
    found = (path for folder in FOLDERS for path in (ROOT / folder).rglob("*") if path.suffix in suffixes)
    return sorted(path for path in found if "build" not in path.relative_to(ROOT).parts)


def sources_in(unit: Path) -> set[Path]:
    return set(map(Path, re.findall(r'#include "(.*)"', unit.read_text()))) if "Unity" in unit.parts else {unit}


def join_models(models: set[Path], unit: Path) -> Path:
    """One unit for all the shipped models, since the SDK's headers take far longer to lint than a model does."""
    lines = [
        "#include <lozenge/plugin.hpp>",
        "#undef LOZENGE_PLUGIN",
        "#define LOZENGE_PLUGIN(Model, ...) template struct Model<lozenge::sdk::Real>;  // NOLINT(bugprone-macro-*)",
        *(f'#include "{model}"' for model in sorted(models)),
    ]
    unit.write_text("\n".join(lines) + "\n")
    return unit


def tidy_commands(build: Path) -> list[list[str]]:
    """Lints the build's own units, a folder each, since most of clang-tidy's time goes on the libraries' headers."""
    sources = set(files_ending(".c", ".cpp"))
    shipped = {source for source in sources if not source.is_relative_to(ROOT / "tests")}
    models = {source for source in shipped if "\nLOZENGE_PLUGIN(" in source.read_text()}
    units = {Path(entry["file"]) for entry in json.loads((build / "compile_commands.json").read_text())}
    units = {unit for unit in units if not sources_in(unit) <= models}
    tidy = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
    largest_first = sorted(units, key=lambda unit: -len(sources_in(unit)))
    commands = [[*tidy, f"-p={build}", "--extra-arg=-w", str(unit)] for unit in largest_first]
    # The rest are plugins that are built outside the tree.
    rest = sources.difference(models, *map(sources_in, units))
    for source in [join_models(models, build / "models.cpp"), *sorted(rest)]:
        standard = "-std=c11" if source.suffix == ".c" else "-std=c++20"
        commands.append([*tidy, str(source), "--", standard, "-w", f"-I{ROOT / 'sdk/include'}"])
    return commands


def passes(command: list[str]) -> bool:
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        print(f"{command[0]} failed:\n{done.stdout}{done.stderr}", flush=True)
    return done.returncode == 0


def main(build: Path, ruff: Path) -> int:
    python = [str(path) for path in files_ending(".py", ".pyi")]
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

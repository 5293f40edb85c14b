"""The folders of framework/ keep to their order of includes, and each scheme keeps to its own folder."""

import posixpath
import re

import pytest

# A folder includes only from itself and from those before it.
LAYERS = (
    "base numerics plugins/host plugins/symbolic plugins/tools problem schemes analysis relax job output run cli"
).split()
SCHEME_LIST = "schemes/list.cpp"

# All that a scheme may take from the folders that touch the system. The rest is for files, processes and libraries.
SYSTEM_LAYERS = ("base", "plugins/host", "plugins/symbolic", "plugins/tools")
OPEN_TO_SCHEMES = {
    "base/counted.hpp",
    "base/decimal.hpp",
    "base/error.hpp",
    "base/instruction_set.hpp",
    "plugins/host/field_names.hpp",
    "plugins/host/model.hpp",
}
INPUT_OUTPUT_HEADER = re.compile(
    r"(filesystem|fstream|iostream|cstdio|print|(stdio|unistd|fcntl|syslog|zlib|netcdf|archive)\.h|fmt/(os|ostream)\.h"
    r"|(nlohmann|spdlog|sys|boost/(json|log|filesystem))\b.*)"
)
# These can arrive through another header.
INPUT_OUTPUT_NAME = re.compile(
    r"\b(std::(filesystem|[io]?fstream|cout|cerr|clog)|(fmt|std)::print(ln)?|f?printf|f?puts|fopen|nlohmann|spdlog)\b"
)
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)
COMMENT_OR_STRING = re.compile(r'//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"', re.DOTALL)


def layer_of(path):
    return next((layer for layer in LAYERS if path.startswith(layer + "/")), None)


def scheme_of(path):
    parts = path.split("/")
    return parts[1] if parts[0] == "schemes" and len(parts) > 2 else None


def resolved(name, path, sources):
    """The file of the framework that `path` gets by including `name`, or None for a header from elsewhere."""
    places = (posixpath.dirname(path), "")
    candidates = (posixpath.normpath(posixpath.join("framework", place, name)) for place in places)
    return next((file for full in candidates if (file := full.removeprefix("framework/")) in sources), None)


def include_fault(path, target):
    if layer_of(target) and LAYERS.index(layer_of(target)) > LAYERS.index(layer_of(path)):
        return "which is in a later folder"
    if scheme_of(target) not in (None, scheme_of(path)) and path != SCHEME_LIST:
        return "which is private to its scheme"
    if layer_of(path) == "schemes" and layer_of(target) in SYSTEM_LAYERS and target not in OPEN_TO_SCHEMES:
        return "which is closed to schemes"
    return None


def faults(sources):
    """Each breach of the rules in `sources`, which maps paths within framework/ to their text."""
    for path, text in sources.items():
        if layer_of(path) is None:
            yield f"{path} is in no known folder"
            continue
        only_computes = layer_of(path) in ("schemes", "relax")
        for name in INCLUDE.findall(text):
            if target := resolved(name, path, sources):
                if fault := include_fault(path, target):
                    yield f"{path} includes {target}, {fault}"
            elif only_computes and INPUT_OUTPUT_HEADER.fullmatch(name):
                yield f"{path} includes {name}, which is for files, JSON or logging"
        if only_computes and (use := INPUT_OUTPUT_NAME.search(COMMENT_OR_STRING.sub("", text))):
            yield f"{path} uses {use[0]}, which is for files, JSON or logging"


@pytest.fixture
def sources(source_dir):
    root = source_dir / "framework"
    files = (file for file in root.rglob("*") if file.is_file() and not file.name.startswith("."))
    texts = {file.relative_to(root).as_posix(): file.read_text("utf-8", "replace") for file in files}
    return {path: text for path, text in texts.items() if not path.endswith(("CMakeLists.txt", ".md"))}


def test_the_framework_keeps_to_its_layers(sources):
    assert list(faults(sources)) == []
    assert {layer_of(path) for path in sources} == set(LAYERS)


@pytest.mark.parametrize(
    ("path", "line", "words"),
    [
        ("numerics/new.cpp", '#include "job/job.hpp"', "later folder"),
        ("numerics/new.cpp", "#  include <job/job.hpp>", "later folder"),
        ("numerics/new.cpp", '#include "../job/job.hpp"', "later folder"),
        ("plugins/host/new.cpp", '#include "plugins/tools/verify.hpp"', "later folder"),
        ("schemes/box/new.cpp", '#include "schemes/diamond/description.hpp"', "private"),
        ("schemes/new/fast/new.cpp", '#include "../../box/description.hpp"', "private"),
        ("schemes/new.cpp", '#include "box/description.hpp"', "private"),
        ("run/new.cpp", '#include "schemes/box/description.hpp"', "private"),
        ("schemes/box/new.cpp", '#include "base/whole_file.hpp"', "closed to schemes"),
        ("schemes/box/new.cpp", "#include <fstream>", "files, JSON or logging"),
        ("schemes/box/new.cpp", "#include <nlohmann/json.hpp>", "files, JSON or logging"),
        ("schemes/new.cpp", "#include <spdlog/logger.h>", "files, JSON or logging"),
        ("schemes/new.cpp", 'fmt::print("{}", step);', "files, JSON or logging"),
        ("extras/new.cpp", "", "no known folder"),
        ("plugins/extras/new.hpp", "", "no known folder"),
    ],
)
def test_a_breach_is_found(sources, path, line, words):
    assert any(fault.startswith(path) and words in fault for fault in faults(sources | {path: line}))

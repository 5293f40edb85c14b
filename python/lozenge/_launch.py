"""The script by which the engine draws and derives. Any Python 3 must be able to read it, if only to decline.

Its argument names a subpackage, "pictures" or "symbolic". Standard input holds the request, as JSON. Standard output
gets a greeting and then a line, which is either "lacks" and the reason, or the answer as JSON. The bytes of a picture
follow that line. An answer that reports an error has the key "refused" or "failed".
"""

import sys

if __name__ == "__main__":
    del sys.path[0]  # This folder's modules must not stand in for those of the standard library.

import importlib.util
import json
import os


def require(library: str, name: str, least: str) -> None:
    version = importlib.import_module(library).__version__
    if [int(part) for part in version.split(".")[:2]] < [int(part) for part in least.split(".")]:
        raise ImportError("its " + name + " is older than " + least)


def load(part: str, reads_result: bool) -> None:
    """Imports a subpackage as a package of its own, since the rest of `lozenge` may be absent or another version."""
    if sys.hexversion < 0x030A0000:
        raise ImportError("it is older than Python 3.10")
    folder = os.path.join(os.path.dirname(os.path.abspath(__file__)), part)
    # Python was told to ignore PYTHONPATH. It counts from here on, except where it names the current folder.
    entries = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    sys.path[:0] = [
        each for each in entries if os.path.isabs(each) and os.path.isdir(each) and not os.path.samefile(each, ".")
    ]
    os.chdir("/")  # Matplotlib reads settings from the current folder.
    if part == "symbolic":
        require("sympy", "SymPy", "1.11")
    else:
        os.environ["MPLBACKEND"] = "agg"
        require("matplotlib", "matplotlib", "3.6")
    if reads_result:
        importlib.import_module("netCDF4")
    spec = importlib.util.spec_from_file_location("lozenge_" + part, os.path.join(folder, "__init__.py"))
    assert spec is not None and spec.loader is not None
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])


def main() -> None:
    part = sys.argv[1]
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)  # Whatever a library prints stays out of the reply.
        output.write(b"lozenge launcher\n")
        output.flush()
        request = json.loads(sys.stdin.buffer.read())
        try:
            load(part, request.get("kind") == "result")
        except Exception as error:  # A broken installation may raise anything.
            line, picture = "lacks " + " ".join(str(error).split()), b""
        else:
            try:
                reply = importlib.import_module("lozenge_" + part + ".program").answer(request)
                answer, picture = reply if part == "pictures" else (reply, b"")
            except Exception as error:  # The engine drops standard error, so the cause would be lost.
                answer, picture = {"failed": "Lozenge's " + part + " package raised " + repr(error) + "."}, b""
            line = json.dumps(answer, ensure_ascii=False)
        output.write(line.encode(errors="replace") + b"\n" + picture)


if __name__ == "__main__":
    main()

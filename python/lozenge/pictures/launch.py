"""The script that the program `lozenge` runs to draw. Any Python 3 must be able to read it, if only to decline.

Standard input holds the request, as JSON. Standard output gets a greeting, a line of JSON, and the picture's bytes,
which the program writes. The line is a report, or has one of the keys "lacks", "refused" and "failed".
"""

import sys

if __name__ == "__main__":
    del sys.path[0]  # This folder's modules must not stand in for those of the standard library.

import importlib.util
import json
import os


def load_plotter(reads_result: bool) -> None:
    """Imports this folder as a package of its own, since the rest of `lozenge` may be absent or another version."""
    if sys.hexversion < 0x030A0000:
        raise ImportError("it is older than Python 3.10")
    folder = os.path.dirname(os.path.abspath(__file__))
    # Python was told to ignore PYTHONPATH. It counts from here on, except where it names the current folder.
    entries = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    sys.path[:0] = [
        each for each in entries if os.path.isabs(each) and os.path.isdir(each) and not os.path.samefile(each, ".")
    ]
    os.chdir("/")  # Matplotlib reads settings from the current folder.
    os.environ["MPLBACKEND"] = "agg"
    version = importlib.import_module("matplotlib").__version__
    if [int(part) for part in version.split(".")[:2]] < [3, 6]:
        raise ImportError("its matplotlib is older than 3.6")
    if reads_result:
        importlib.import_module("netCDF4")
    spec = importlib.util.spec_from_file_location("lozenge_pictures", os.path.join(folder, "__init__.py"))
    assert spec is not None and spec.loader is not None
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])


def main() -> None:
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)  # Whatever a library prints stays out of the reply.
        output.write(b"lozenge plotter\n")
        output.flush()
        request = json.loads(sys.stdin.buffer.read())
        try:
            load_plotter(request["kind"] == "result")
        except Exception as error:  # A broken installation may raise anything.
            answer, picture = {"lacks": str(error)}, b""
        else:
            answer, picture = importlib.import_module("lozenge_pictures.program").answer(request)
        output.write(json.dumps(answer, ensure_ascii=False).encode(errors="replace") + b"\n" + picture)


if __name__ == "__main__":
    main()

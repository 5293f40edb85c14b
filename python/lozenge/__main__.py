"""The command `lozenge` of a pip installation, which hands over to the program inside the package."""

import os
import signal
import sys
from pathlib import Path
from typing import NoReturn


def main() -> NoReturn:
    """Replaces this process by the program, which will draw its pictures with this interpreter."""
    program = Path(__file__).parent / "bin" / "lozenge"
    if not os.environ.get("LOZENGE_PYTHON"):
        os.environ["LOZENGE_PYTHON"] = sys.executable
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores these, and the program would inherit that.
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execv(program, [str(program), *sys.argv[1:]])
    except OSError as error:
        print(f"lozenge: cannot start {program}: {error.strerror}. Install Lozenge again with pip.", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()

"""The compiled engine, and the `sargpu` command. It is apart from `sargpu`, so that the command loads no NumPy."""

import os
import signal
import sys


def program() -> str:
    """The path of the engine: the one that this package carries, unless SARGPU_PROGRAM names another."""
    name = "sargpu.exe" if sys.platform == "win32" else "sargpu"
    return os.path.abspath(os.environ.get("SARGPU_PROGRAM") or os.path.join(os.path.dirname(__file__), "program", name))


def cannot_start(error: OSError) -> str:
    """The message for an engine that is missing or does not run."""
    return (
        f"The engine {program()} does not start ({error.strerror}). "
        "Install the package again with pip, or name a built program in SARGPU_PROGRAM."
    )


def main() -> int:
    """Becomes the engine, so that signals and the exit status are its own."""
    words = [program(), *sys.argv[1:]]
    try:
        if sys.platform == "win32":
            import subprocess

            signal.signal(signal.SIGINT, lambda *_: None)
            return subprocess.call(words)

        # Python ignores these, and the engine would inherit that.
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        os.execv(words[0], words)
    except OSError as error:
        print(f"error: {cannot_start(error)}", file=sys.stderr)
        return 3

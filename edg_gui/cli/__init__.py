"""The `edg` command. Nothing heavy is imported until the arguments have been read."""

import io
import os
import sys
from collections.abc import Sequence

from edg_gui.cli.arguments import parser

BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        # Tables hold σ and ‖, which a redirected stream's legacy encoding may lack.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    arguments = parser().parse_args(argv)
    try:
        from edg_gui.cli.commands import run

        failure = run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("edg: interrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again as it exits
        return PIPE_CLOSED
    except OSError as error:
        failure = f"{error.filename or 'output'}: {error.strerror}." if error.strerror else str(error)
    except MemoryError:
        failure = "the memory ran out. Use a coarser mesh or a lower degree."
    if failure:
        print(f"edg: {failure}", file=sys.stderr)
    return BAD_INPUT if failure else 0

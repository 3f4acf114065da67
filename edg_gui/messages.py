"""What `edg-gui` has to say before it has a window. On Windows it runs without a console."""

import argparse
import sys
from typing import Any, NoReturn

_INFORMATION, _ERROR = 0x40, 0x10


def tell(text: str, *, error: bool = False) -> None:
    """Print `text`, or with nowhere to print show it in a box of the system's own, which needs no Qt."""
    if (stream := sys.stderr if error else sys.stdout) is not None:
        print(text, file=stream, flush=True)
        return
    import ctypes

    if windows := getattr(ctypes, "windll", None):
        windows.user32.MessageBoxW(None, text, "EDG Explorer", _ERROR if error else _INFORMATION)


class Parser(argparse.ArgumentParser):
    def print_help(self, file: Any = None) -> None:
        tell(self.format_help().rstrip())

    def error(self, message: str) -> NoReturn:
        tell(f"{self.format_usage()}{self.prog}: error: {message}", error=True)
        self.exit(2)

"""The `edg-gui` command. Nothing heavy is imported before the arguments and the display have been looked at."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from edg_gui.messages import Parser, tell

_NO_DISPLAY = """\
edg-gui: there is no display to open a window on.
Start it from a desktop session, or connect with `ssh -X`. Without a display, `edg solve CASE` prints the results and
`edg figure CASE -o picture.png` draws them."""


def has_display() -> bool:
    """Whether a window could be shown. macOS and Windows always have a desktop."""
    return sys.platform in ("darwin", "win32") or any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY"))


def load_libraries() -> None:
    """Import what the first picture needs before Qt: once PySide is loaded, it inspects every later import."""
    gc.disable()  # for good: the window collects on its own thread
    for library in ("solver", "modepy", "scipy.sparse.linalg", "pyvista.plotting"):
        import_module(library)


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser(
        prog="edg-gui",
        description="Solve diffusion problems by embedded and hybridizable DG methods, by pointing and clicking.",
        epilog="The `edg` command does the same work with no window.",
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a case, a mesh or its folder, or a figure")
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    arguments = parser.parse_args(argv)
    if arguments.version:
        from importlib.metadata import version

        tell(f"edg-gui {version('edg-explorer')}")
        return 0
    if arguments.file and not arguments.file.exists():
        parser.error(f"{arguments.file}: there is no such file.")
    if not has_display():
        tell(_NO_DISPLAY, error=True)
        return 1
    try:
        load_libraries()
        from edg_gui.qt import run
    except ImportError as error:
        advice = "Install the library that is named there; scripts/setup.sh lists those that are needed."
        tell(f"edg-gui: Qt or VTK could not be loaded: {error}\n{advice}", error=True)
        return 1
    return run(arguments.file)


if __name__ == "__main__":
    sys.exit(main())

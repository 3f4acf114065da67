"""The options of `edg`."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

_MILLIMETRES = {"": 1.0, "mm": 1.0, "cm": 10.0, "in": 25.4, "pt": 25.4 / 72}
_CONDITION = "find the condition number of the scaled trace matrix"


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # -1,0.5 is a value, not an option

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message.rstrip('.')}. See {self.prog} --help.\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"edg {version('edg-explorer')}")
        parser.exit()


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="edg",
        description="Solve diffusion problems by embedded and hybridizable DG methods, with no window.",
        epilog="Results go to standard output, progress and notes to standard error. Bad input exits with status 2.",
    )
    top.add_argument("--version", action=_Version, nargs=0, help="print the version and exit")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, *, case: bool = True, tables: bool = True) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if case:
            sub.add_argument("case", type=Path, metavar="CASE", help="a case file, a mesh, or an exported figure")
        if tables:
            forms = sub.add_mutually_exclusive_group()
            for form, what in (("json", "JSON"), ("csv", "CSV, in full precision"), ("latex", "booktabs LaTeX")):
                forms.add_argument(f"--{form}", dest="form", action="store_const", const=form, help=f"print {what}")
        return sub

    solve = command("solve", "solve a case and print its results")
    solve.add_argument(
        "-o", "--output", type=_file(".vtu"), metavar="FILE.vtu", help="write the solution and its trace"
    )
    solve.add_argument("--bound", action="store_true", help="bound the error of the flux, with no exact solution")
    solve.add_argument("--condition", action="store_true", help=_CONDITION)
    solve.add_argument(
        "--at", action="append", metavar="X,Y[,Z]", help="print u_h and σ_h at this point; may be given many times"
    )
    solve.add_argument("--mesh-output", type=_file(".vtu"), metavar="FILE.vtu", help="write the mesh alone")
    solve.add_argument(
        "--matrix", type=_file(".mtx"), metavar="FILE.mtx", help="write the trace system (Matrix Market)"
    )
    _study_options(command("study", "solve a case on finer and finer meshes and print the rates"))
    _adapt_options(command("adapt", "refine the mesh where the error is, step by step"))
    _sweep_options(command("sweep", "solve a case for each of several values of one of its numbers"))
    _figure_options(command("figure", "draw a case as a PNG, PDF or SVG figure, or as a movie", tables=False))
    command("reproduce", "compute Tables 1 to 3 of the paper again, beside the printed numbers", case=False)
    return top


def _study_options(study: argparse.ArgumentParser) -> None:
    meshes = study.add_mutually_exclusive_group()
    meshes.add_argument("--levels", type=_wholes, metavar="4,8,16", help="values of n, or refinements of a mesh file")
    meshes.add_argument("--files", type=Path, nargs="+", metavar="MESH", help="mesh files, from coarse to fine")
    study.add_argument("--degrees", type=_wholes, metavar="0,1,2", help="in place of the case's k")
    _batch_options(study, "bound the error of the flux, in place of a finer solution")


def _adapt_options(adapt: argparse.ArgumentParser) -> None:
    adapt.epilog = "The run ends with the first mesh that reaches a limit. Any of these limits replaces all the case's."
    adapt.add_argument("--steps", type=int, metavar="N", help="stop after N refinements")
    adapt.add_argument("--tolerance", type=float, metavar="T", help="stop at this relative bound: 0.01 is 1%%")
    adapt.add_argument("--max-unknowns", type=_positive, metavar="N", help="stop at N unknowns or more")
    adapt.add_argument("--uniform", action="store_true", help="also refine uniformly, for comparison")


def _sweep_options(sweep: argparse.ArgumentParser) -> None:
    sweep.epilog = "An option that is left out follows the case."
    sweep.add_argument("--vary", metavar="KEY", help="such as parameters.eps, method.penalty_factor or mesh.seed")
    sweep.add_argument("--values", metavar="A,B,C", help="dots continue a progression: 1,10,100,...,1e6")
    _batch_options(sweep, "bound the error of the flux")


def _batch_options(command: argparse.ArgumentParser, bound: str) -> None:
    command.add_argument("--methods", type=_items, metavar="edg,hdg", help="in place of the case's methods")
    command.add_argument("--bound", action="store_const", const=True, help=bound)
    command.add_argument("--condition", action="store_const", const=True, help=_CONDITION)
    where = command.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=_positive, default=1, metavar="N", help="solve in N local processes")
    where.add_argument("--scheduler", metavar="ADDRESS", help="solve on a running Dask cluster")


def _figure_options(figure: argparse.ArgumentParser) -> None:
    figure.epilog = "An option that is left out follows the case."
    suffixes = ".png", ".pdf", ".svg", ".gif", ".mp4"
    figure.add_argument("-o", "--output", type=_file(*suffixes), required=True, metavar="FILE.png|pdf|svg|gif|mp4")
    figure.add_argument("--width", dest="width_mm", type=_length, metavar="85mm", help="in mm, cm, in or pt")
    figure.add_argument("--height", dest="height_mm", type=_length, metavar="60mm", help="by default, to fit")
    figure.add_argument("--dpi", type=_positive, metavar="600", help="resolution of a PNG, or of the colour field")
    figure.add_argument("--font-size", type=float, metavar="8", help="in points")
    figure.add_argument("--title", metavar="TEXT")
    figure.add_argument(
        "--content", metavar="view", help="or first, second, difference, mesh, line, convergence, adapt, sweep, matrix"
    )
    figure.add_argument("--field", metavar="u", help="or sigma, trace, error, …")
    figure.add_argument("--no-case", dest="embed_case", action="store_const", const=False, help="leave the case out")
    movie = figure.add_argument_group("of a movie")
    movie.add_argument("--play", metavar="turn", help="or cut, adapt, sweep")
    movie.add_argument("--frames", type=_positive, metavar="60", help="of a turn or a cut")
    movie.add_argument("--seconds", type=float, metavar="5", help="how long it lasts")
    movie.add_argument("--pixels", type=_positive, metavar="800", help="the most pixels across")


def _items(text: str) -> list[str]:
    if not (items := text.replace(",", " ").split()):
        raise argparse.ArgumentTypeError("the list is empty")
    return items


def _wholes(text: str) -> list[int]:
    if not all(item.isdecimal() for item in _items(text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of whole numbers with commas between them")
    return list(map(int, _items(text)))


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def _length(text: str) -> float:
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+)\s*(mm|cm|in|pt|)", text.strip().lower())
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not a length such as 85mm, 8.5cm, 3.3in or 240pt")
    return float(match[1]) * _MILLIMETRES[match[2]]


def _file(*suffixes: str) -> Callable[[str], Path]:
    """A file to write. What is wrong with its name is said now, and not after a long solve."""

    def convert(text: str) -> Path:
        path = Path(text)
        if path.suffix.lower() not in suffixes:
            raise argparse.ArgumentTypeError(f"{text}: the name must end in {' or '.join(suffixes)}")
        if not path.parent.is_dir():
            raise argparse.ArgumentTypeError(f"{text}: there is no folder {path.parent}")
        return path

    return convert

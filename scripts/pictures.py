"""Make every picture of the manual and of the gallery. It needs a display of 1366 × 768 or more, which may be Xvfb."""

import argparse
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEventLoop, QSettings, QTimer

from edg_gui.model.board import Board, BoardPane
from edg_gui.model.board_presets import BOARDS
from edg_gui.model.case import Case
from edg_gui.model.edits import with_kind
from edg_gui.model.examples import EXAMPLES
from edg_gui.model.view import FigureStyle, View
from edg_gui.qt.application import open_window, start_application
from edg_gui.qt.widgets.theme import apply_theme
from solver.mesh.spec import MeshSpec
from solver.spaces.methods import Method

ROOT = Path(__file__).parents[1]
IMAGES, THUMBNAILS = ROOT / "docs" / "images", ROOT / "resources" / "gallery"
THUMBNAIL_SIZE = (380, 300)  # for a screen at 200%

COMPARISON = Case(mesh=MeshSpec("voronoi", 10), compare=Method("hdg"))


def window(main):
    show(main, COMPARISON)
    photograph(main, "window")


def methods(main):
    """At k = 0 on a coarse mesh, so that one sees the nodes, and HDG's trace break at the vertices."""
    nodes, lifted = {"view.nodes": True}, {"view.warp": 0.55, "view.edges": False}
    panes = [
        BoardPane(plot=plot, changes={"method.name": name, **changes})
        for name in ("edg", "hdg")
        for plot, changes in ((None, nodes), (None, lifted), ("matrix", {}))
    ]
    titles = "The nodes of the trace", "The trace, lifted", "Its matrix"
    board = Board(columns=3, column_titles=titles, pane=tuple(panes))
    show(main, Case(mesh=MeshSpec("voronoi", 4), method=Method("edg", 0), view=View(field="trace"), board=board))
    down = main.view_area.parentWidget()
    sizes = down.sizes()
    down.setSizes([sum(sizes) - 146, 146])
    pause(1000)
    photograph(main, "methods")
    down.setSizes(sizes)


def solid(main):
    case = with_kind(Case(), "voronoi3d", 2)
    apply_theme("dark")
    show(main, replace(case, mesh=replace(case.mesh, n=6), view=View(shrink=0.15)))
    photograph(main, "solid")
    apply_theme("light")


def rules(main):
    case = next(example for example in EXAMPLES if example.name == "hole").load()
    show(main, replace(case, view=replace(case.view, field="conditions")))
    main.tabs.setCurrentIndex(1)
    photograph(main, "rules")
    main.tabs.setCurrentIndex(0)


def figure(main):
    from edg_gui.export.figure import save_figure

    style = FigureStyle(width_mm=140, dpi=200, embed_case=False)
    save_figure(replace(COMPARISON, view=View(field="sigma"), figure=style), IMAGES / "figure.png")
    save_small(Image.open(IMAGES / "figure.png").convert("RGB"), IMAGES / "figure.png")


def board(main):
    from edg_gui.export.figure import save_figure

    case = Case(mesh=MeshSpec("voronoi", 6), figure=FigureStyle(width_mm=120, dpi=190, embed_case=False))
    save_figure(BOARDS["edg-hdg"].applied_to(case), IMAGES / "board.png")
    save_small(Image.open(IMAGES / "board.png").convert("RGB"), IMAGES / "board.png")


def gallery(main):
    from edg_gui.export.figure import save_figure

    style = FigureStyle(width_mm=60, dpi=320, transparent=True, pane_titles=False, colorbar=False, embed_case=False)
    for example in EXAMPLES:
        path = THUMBNAILS / f"{example.name}.png"
        case = example.load()
        if case.figure.content == "sweep":
            plan, plot = replace(case.sweep, plot=("error_sigma",)), replace(style, content="sweep", transparent=False)
            save_figure(replace(case, sweep=plan, figure=plot), path)
        else:
            save_figure(replace(case, compare=None, figure=style), path)
        image = Image.open(path).convert("RGBA")
        image = image.crop(image.getbbox())
        image.thumbnail(THUMBNAIL_SIZE, Image.Resampling.LANCZOS)
        image.quantize(256, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def show(main, case):
    """Solved twice, so that the times in the picture do not include loading libraries."""
    for _ in range(2):
        main.session.start(case)
        main.session.solve()
        while main.session.busy:
            pause(50)
        pause(2000)  # formulas are typeset after the picture
    if not main.session.current:
        sys.exit(f"The case was not solved: {main.session.error}")


def photograph(main, name):
    pause(200)
    main.grab().save(str(IMAGES / f"{name}.png"))
    save_small(Image.open(IMAGES / f"{name}.png").convert("RGB"), IMAGES / f"{name}.png")


def save_small(image, path):
    """Two bits less a channel cannot be seen, and save a third of the bytes."""
    image.point(lambda level: level & 0xFC | level >> 6).save(path, optimize=True)


def pause(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


PICTURES = {each.__name__: each for each in (window, methods, solid, rules, figure, board, gallery)}


def make(names):
    for folder in (IMAGES, THUMBNAILS):
        folder.mkdir(parents=True, exist_ok=True)
    start_application()
    with tempfile.TemporaryDirectory() as settings:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, settings)
        QSettings().setValue("theme", "light")
        main = open_window()
        main.resize(1366, 768)
        for name in names:
            PICTURES[name](main)
            print(name, flush=True)
        main.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PICTURES, default=list(PICTURES))
    make(parser.parse_args().only)

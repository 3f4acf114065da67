"""Measure the real window against its targets. It needs a display: `xvfb-run -a python benchmarks/window.py`.

Each measurement runs in a fresh process, with empty settings. Qt is imported only there, so that launches are timed
from the start of the process.
"""

import argparse
import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace
from itertools import cycle, pairwise
from pathlib import Path

from edg_gui.launch import load_libraries

LARGE_N = 256


def bare_window(settings):
    """What the launch is compared with: a pyvistaqt window that shows one coloured plane."""
    import pyvista
    from PySide6.QtWidgets import QApplication, QMainWindow
    from pyvistaqt import QtInteractor

    application = QApplication([])
    window = QMainWindow()
    plotter = QtInteractor(window, auto_update=False)
    window.setCentralWidget(plotter)
    plane = pyvista.Plane()
    plotter.add_mesh(plane, scalars=plane.points[:, 0])
    plotter.frameSwapped.connect(_announce)
    window.resize(1366, 768)
    window.show()
    application.exec()


def first_picture(settings):
    Driver(settings)
    _announce()


def _announce():
    print("drawn", flush=True)
    os._exit(0)


class Driver:
    """The window, started as `edg-gui` starts it, with its first picture on the screen."""

    def __init__(self, settings):
        load_libraries()
        from PySide6.QtCore import QSettings

        from edg_gui.qt.application import has_opengl, open_window, start_application

        self.application = start_application()
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, settings)
        if not has_opengl():
            sys.exit("The display has no OpenGL.")
        self.window = open_window()
        self.window.resize(1366, 768)
        self.session, self.sidebar = self.window.session, self.window.sidebar
        self.timed(lambda: None)

    def wait(self, seconds, until=None, done=lambda: True):
        """Run the event loop for some seconds, or `until` a signal comes at which `done()` holds."""
        from PySide6.QtCore import QEventLoop, Qt, QTimer

        loop = QEventLoop()
        timer = QTimer(singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(lambda: loop.exit(until is not None))
        timer.start(round(1000 * seconds))
        connection = until and until.connect(lambda *_: done() and loop.exit(0))
        if loop.exec():
            sys.exit(f"The window did not finish: {self.session.error}")
        if connection:
            until.disconnect(connection)

    def timed(self, action):
        """Seconds from `action` to the frame that shows its solution."""
        start = time.perf_counter()
        action()
        self.wait(300, self.window.view_area.drawn, lambda: self.session.current)
        return time.perf_counter() - start

    def use_mesh(self, kind, n):
        case = self.session.case
        self.session.edit(replace(case, mesh=replace(case.mesh, kind=kind, n=n)), "Change the mesh")

    def solve_on(self, kind, n):
        return self.timed(lambda: (self.use_mesh(kind, n), self.session.solve()))


class Stalls:
    """How long a 2 ms timer waits, less the time that went into drawing frames."""

    def __init__(self, window):
        from PySide6.QtCore import QEvent, QObject, Qt, QTimer

        class Frames(QObject):
            seconds = 0.0

            def eventFilter(self, watched, event):
                if event.type() != QEvent.Type.UpdateRequest:
                    return False
                start = time.perf_counter()
                watched.event(event)
                self.seconds += time.perf_counter() - start
                return True

        frames, self._ticks = Frames(window), []
        window.installEventFilter(frames)
        stage = window.status.stage
        timer = QTimer(window, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(lambda: self._ticks.append((time.perf_counter() - frames.seconds, stage.text())))
        timer.start(2)

    def longest(self):
        """Its seconds and the stage of the work, since this was last asked."""
        ticks, self._ticks = self._ticks, self._ticks[-1:]
        return max((b - a, name) for (a, name), (b, _) in pairwise(ticks))


def stalls(settings):
    """While large cases are meshed, solved and sampled, the first with the loading of the kernels; and on a board."""
    from edg_gui.model.board import BoardPane
    from edg_gui.model.board_edits import with_panes

    driver = Driver(settings)
    driver.wait(2)
    watch, session = Stalls(driver.window), driver.session

    def report(what):
        driver.wait(2)
        longest, during = watch.longest()
        _report(f"longest stall, {what} ({during})", longest, 0.1, "s")

    for kind, n in (("triangles", LARGE_N), ("voronoi", 317), ("tetrahedra", 24), ("voronoi3d", 10), ("quads", 8)):
        driver.solve_on(kind, n)
        report(f"{session.result.mesh.n_cells:,} {kind}")
    panes = [BoardPane(changes={"mesh.n": 4 + number}) for number in range(16)]
    driver.timed(lambda: session.edit_document(with_panes(session.case, panes), "Make a board"))
    report("a board of 16 solves")


def plots(settings):
    """Each tab that has a plot, from when it is first opened until its plot is finished."""
    from edg_gui.model import StudyPlan, SweepPlan

    driver = Driver(settings)
    study = StudyPlan(methods=("edg", "hdg"), degrees=(0, 1, 2), levels=(2, 4, 8, 16))
    sweep = SweepPlan(vary="mesh.seed", values=tuple(range(40)), methods=("edg", "hdg"))
    driver.session.edit(replace(driver.session.case, study=study, sweep=sweep), "Plan")
    driver.solve_on("triangles", 8)
    driver.wait(2)
    watch, tabs = Stalls(driver.window), driver.window.tabs
    driver.wait(0.1)
    for content in ("convergence", "sweep", "line", "matrix", "adapt"):
        tabs.show_plot(content)
        driver.wait(0.5)
        if hasattr(tabs.front, "run_button"):
            tabs.front.run_button.click()
        while tabs.front.worker.busy or tabs.front.canvas.busy or driver.session.busy:
            driver.wait(0.2)
        _report(f"longest stall while the plot is made: {content}", watch.longest()[0], 0.1, "s")


def cancelling(settings):
    """Cancel at twelve moments of a solve. The window is free at once, so this times the end of the worker's thread."""
    driver, waits = Driver(settings), []
    whole = driver.solve_on("triangles", LARGE_N)
    for moment in range(12):
        driver.session.reload()
        driver.session.solve()
        driver.wait(whole * (moment + 0.5) / 14)
        start = time.perf_counter()
        driver.window.status.cancel_button.click()
        while any(thread.name == "worker" for thread in threading.enumerate()):
            driver.wait(0.002)
        waits.append(time.perf_counter() - start)
    _report("slowest Cancel, until the work has stopped", max(waits), 0.5, "s")


def edits(settings):
    from PySide6.QtTest import QTest

    driver = Driver(settings)
    driver.wait(2)
    line, size = driver.sidebar.problem.formulas["exact"].line, driver.sidebar.mesh.n

    def median(action):
        times = []
        for step in range(9):
            driver.wait(0.5)
            times.append(driver.timed(lambda step=step: action(step)))
        return statistics.median(times)

    def retype(step):
        line.selectAll()
        line.insert(f"sin(pi*x)*sin(pi*y) + 0.{step}")
        QTest.keyClicks(line, "x")

    for kind, n in (("triangles", 22), ("voronoi", 31)):
        driver.solve_on(kind, n)
        what = f"{driver.session.result.mesh.n_cells} {kind}"
        _report(f"last key of a formula to picture, {what}", median(retype), 0.3, "s")
        _report(f"new n to picture, {what}", median(lambda step, n=n: size.setValue(n - 1 + step % 2)), 0.3, "s")


def sliding(settings):
    """A parameter's slider is dragged by a pixel every 10 ms, and the pictures that come meanwhile are counted."""
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest

    driver = Driver(settings)
    session, frames = driver.session, []
    problem = replace(session.case.problem, exact="sin(a*pi*x)*sin(pi*y)", parameters={"a": 1})
    driver.timed(lambda: session.edit(replace(session.case, problem=problem), "Add a parameter"))
    driver.window.view_area.drawn.connect(lambda: frames.append(time.perf_counter()))
    slider = driver.sidebar.problem.parameters.rows["a"].slider.slider
    for kind, n in (("triangles", 23), ("voronoi", 32)):
        driver.solve_on(kind, n)
        driver.wait(2)
        frames.clear()
        processor = time.process_time()
        middle = slider.rect().center()
        QTest.mousePress(slider, Qt.MouseButton.LeftButton, pos=middle)
        for shift in cycle([*range(40), *range(40, -40, -1), *range(-40, 0)]):
            QTest.mouseMove(slider, middle + QPoint(shift, 0))
            driver.wait(0.01)
            if len(frames) > 25:
                break
        what = f"a slider, {session.result.mesh.n_cells:,} {kind}"
        _report(f"time between pictures of {what}", (frames[-1] - frames[0]) / (len(frames) - 1), 0.2, "s")
        _report(f"processor time for a picture of {what}", (time.process_time() - processor) / len(frames), None, "s")
        QTest.mouseMove(slider, middle)
        QTest.mouseRelease(slider, Qt.MouseButton.LeftButton, pos=middle)


def shaping(settings):
    """From the last click or key of each edit to the picture of its solution. Each is undone before the next."""
    import numpy as np
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest

    driver = Driver(settings)
    driver.wait(2)
    panel, stage, left = driver.sidebar.mesh.shaping, driver.window.view_area.stage, Qt.MouseButton.LeftButton

    def drag(*points):
        """All but the release, which is returned."""
        pixels = [pixel.toPoint() for pixel in stage.pixels(0, np.column_stack([points, np.zeros(len(points))]))]
        QTest.mousePress(stage, left, pos=pixels[0])
        for pixel in pixels[1:]:
            QTest.mouseMove(stage, pixel)
        return lambda: QTest.mouseRelease(stage, left, pos=pixels[-1])

    def merge(point):
        drag(point, point + np.array([0.08, 0.003]))()
        return lambda: QTest.keyClick(stage, Qt.Key.Key_Return)

    def move(point):
        points = driver.session.result.mesh.points
        vertex = points[np.linalg.norm(points - point, axis=1).argmin()]
        return drag(vertex, vertex + 0.01)

    def where(point):
        panel.condition.setText(f"r < {point[0]:.2f}")
        return panel.refine_button.click

    edits = {
        "refine a cell": ("refine", drag),
        "merge": ("merge", merge),
        "move a vertex": ("move", move),
        "cut": ("cut", lambda point: drag(point, point + np.array([0.4, 0.3]))),
        "refine by a condition": (None, where),
        "agglomerate": (None, lambda _: panel.agglomerate_button.click),
    }
    for kind, n in (("triangles", 22), ("voronoi", 31)):
        driver.solve_on(kind, n)
        cells = driver.session.result.mesh.n_cells
        for name, (tool, prepare) in edits.items():
            if tool:
                panel.tools.buttons[tool].click()
            times = []
            for point in np.linspace((0.21, 0.33), (0.52, 0.47), 5):
                driver.wait(0.5)
                finish = prepare(point)
                if tool in ("refine", "merge"):
                    driver.wait(0.1)  # the cells light up while the button is down
                times.append(driver.timed(finish))
                driver.timed(driver.session.history.undo)
            _report(f"{name} to picture, {cells} {kind}", statistics.median(times), 0.3, "s")


def turning(settings):
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest

    driver = Driver(settings)
    stage = driver.window.view_area.stage

    def frame(action):
        start = time.perf_counter()
        action()
        driver.wait(60, stage.canvas.widget.frameSwapped)
        return time.perf_counter() - start

    driver.session.edit_view("Warp", warp=0.4)
    for kind, n in (("triangles", LARGE_N), ("tetrahedra", 16)):
        driver.solve_on(kind, n)
        centre = stage.rect().center()
        QTest.mousePress(stage, Qt.MouseButton.LeftButton, pos=centre)
        moves = [frame(lambda i=i, at=centre: QTest.mouseMove(stage, at + QPoint(10 * i, 0))) for i in range(1, 12)]
        full = frame(lambda at=centre: QTest.mouseRelease(stage, Qt.MouseButton.LeftButton, pos=at + QPoint(110, 0)))
        what = f"{driver.session.result.mesh.n_cells:,} {kind}"
        _report(f"frame while turning {what} ({full:.2f} s at rest)", statistics.median(moves), None, "s")


def memory(settings):
    """Resident size at rest, from after 50 solves, which fill the caches."""
    import psutil

    driver = Driver(settings)

    def size_after(solves):
        for step in range(solves):
            driver.solve_on("triangles", 20 + step % 2)
        driver.wait(3)
        return psutil.Process().memory_info().rss / 1e6

    before, after = size_after(50), size_after(200)
    _report(f"growth of memory over 200 solves, from {before:.0f} MB", after - before, None, "MB")


def launch(runs=7):
    """Taken in turns, so that both see the same load. Our packages are byte-compiled first, as pip would."""
    for package in ("solver", "edg_gui"):
        compileall.compile_dir(Path(__file__).parents[1] / package, quiet=1)
    times = {bare_window: [], first_picture: []}
    for _ in range(runs):
        for child, seconds in times.items():
            start = time.perf_counter()
            _in_fresh_process(child, stdout=subprocess.DEVNULL)
            seconds.append(time.perf_counter() - start)
    bare, ours = map(statistics.median, times.values())
    _report(f"launch to first solved picture: {ours:.2f} s, over a bare window's {bare:.2f} s", ours / bare, 1.5, "×")


def _in_fresh_process(child, **options):
    with tempfile.TemporaryDirectory() as settings:
        subprocess.run([sys.executable, __file__, "--child", child.__name__, settings], check=True, **options)


def _report(what, value, target, unit):
    verdict = "" if target is None else f"target {target:g} {unit}: {'met' if value <= target else 'MISSED'}"
    print(f"{what:<78} {value:7.3f} {unit:<2}  {verdict}", flush=True)


MEASUREMENTS = {
    each.__name__: each for each in (launch, stalls, plots, cancelling, edits, sliding, shaping, turning, memory)
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=MEASUREMENTS, default=list(MEASUREMENTS))
    parser.add_argument("--child", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.child:
        name, settings = arguments.child
        {**MEASUREMENTS, "bare_window": bare_window, "first_picture": first_picture}[name](settings)
        os._exit(0)
    for name in arguments.only:
        if name == "launch":
            launch()
        else:
            _in_fresh_process(MEASUREMENTS[name])


if __name__ == "__main__":
    main()

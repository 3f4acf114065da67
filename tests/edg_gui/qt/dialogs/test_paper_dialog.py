from itertools import islice

from edg_gui.model import paper
from edg_gui.qt.dialogs.paper_dialog import PaperDialog
from tests.edg_gui.qt.gestures import choose_menu, click, dialog, wait_for
from tests.edg_gui.qt.tabs.clicks import column


def test_the_papers_tables_fill_in_and_only_real_differences_are_marked(window, monkeypatch):
    monkeypatch.setattr(paper, "LEVELS", (4,))
    choose_menu(window, "Study", "Reproduce")
    shown = dialog(PaperDialog)
    wait_for(lambda: not shown.worker.busy)
    triangles, trapezoids, counts = shown.views
    assert column(triangles, "error of u")[:2] == column(triangles, "printed")[:2] == ["8.076e-02", "1.940e-01"]
    assert not triangles.model().marked and not counts.model().marked
    marked_degrees = {column(trapezoids, "k")[row] for row, _ in trapezoids.model().marked}
    assert "2" in marked_degrees and "0" not in marked_degrees

    monkeypatch.setattr(
        "edg_gui.qt.dialogs.paper_dialog.reproduce", lambda progress: islice(paper.reproduce(progress), 2)
    )
    click(shown.run_button)
    wait_for(lambda: not shown.worker.busy)
    assert shown.status.text().startswith("2 of 60 rows. 6 of 6 numbers agree")

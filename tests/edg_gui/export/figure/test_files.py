import base64
import errno
import io
import re
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from fontTools.ttLib import TTFont
from PIL import Image

from edg_gui.export.embedded import read_embedded
from edg_gui.export.figure import save_figure
from edg_gui.export.figure.press import Press
from edg_gui.export.opening import open_any
from edg_gui.model.case import Case, StudyPlan
from edg_gui.model.view import FigureStyle, View
from solver.mesh.spec import MeshSpec
from solver.support.errors import Cancelled, InputError
from tests.edg_gui.export.figure.reading import (
    BARE,
    COMPARISON,
    CUBE,
    POINTS_PER_MM,
    RAMP,
    blank_borders,
    operations,
    page,
    pixels,
    words,
)

AWKWARD = r"50% & $x_1$ <b> \frac{"
STUDY = replace(COMPARISON, mesh=MeshSpec(), study=StudyPlan(levels=(2, 4)))


def test_an_85_mm_pdf_is_85_mm_wide_with_text_of_its_stated_size_in_embedded_fonts(export):
    path = export(COMPARISON, "pdf", font_size=9.0)
    assert float(page(path).mediabox.width) / POINTS_PER_MM == pytest.approx(85, abs=1e-3)
    assert "(a)EDG,k=1" in words(path) and "(b)HDG,k=1" in words(path) and "uh" in words(path)
    assert {round(float(size), 2) for _, size in operations(path, "Tf")} == {9.0, 6.3}  # text and subscripts
    fonts = [font.get_object() for font in page(path)["/Resources"]["/Font"].values()]
    assert {font["/Subtype"] for font in fonts} == {"/Type0"}
    assert all("/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"] for font in fonts)
    assert len(page(path).images) == 2  # the two fields: the colour bar is no image


def test_every_mesh_line_of_a_flat_view_is_a_vector(export):
    # All colours are light on this range: a line would be in two parts where it passes onto a dark one.
    case = replace(RAMP, mesh=MeshSpec("triangles", 3), view=View(range=(-2.0, 1.0)))
    with_edges = len(operations(export(case, "pdf", **BARE), "l"))
    without = len(operations(export(replace(case, view=View(edges=False)), "pdf", **BARE), "l"))
    assert with_edges - without == 3 * 3**2 + 2 * 3


def test_a_png_has_the_pixels_and_the_resolution_of_its_print_size(export):
    with Image.open(export(RAMP, width_mm=85.0, height_mm=40.0, dpi=300)) as image:
        assert image.size == (1004, 472)
        assert image.info["dpi"] == pytest.approx((300, 300), abs=0.01)


def test_an_svg_has_its_width_real_text_and_fonts_that_hold_that_text(export):
    path = export(replace(COMPARISON, view=View(field="sigma")), "svg", title=AWKWARD)
    root = ElementTree.parse(path).getroot()
    assert float(root.get("width").removesuffix("pt")) / POINTS_PER_MM == pytest.approx(85, abs=1e-3)
    texts = ["".join(part.strip("\n") for part in each.itertext()) for each in root.findall(".//{*}text")]
    assert AWKWARD in texts
    embedded = re.findall(r"font/woff;base64,([^)]+)", path.read_text(encoding="utf-8"))
    held = {chr(code) for font in embedded for code in TTFont(io.BytesIO(base64.b64decode(font))).getBestCmap()}
    assert "σ" in held and set("".join("".join(texts).split())) <= held


def test_an_awkward_title_is_printed_as_typed(export):
    assert "".join(AWKWARD.split()) in words(export(RAMP, "pdf", title=AWKWARD, font="sans"))


def test_letters_that_no_font_has_are_named(press, tmp_path):
    case = replace(RAMP, figure=FigureStyle(title="漢\x00", dpi=72))
    (note,) = save_figure(case, tmp_path / "figure.svg", press=press)
    assert "漢" in note
    assert ElementTree.parse(tmp_path / "figure.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize(
    ("case", "style"),
    [
        (replace(COMPARISON, view=View(difference=True)), {"axes": True, "title": "A long title " * 9 + "x" * 90}),
        (replace(COMPARISON, view=View(field="conditions")), {"width_mm": 50.0}),
        (COMPARISON, {"width_mm": 254.0, "font_size": 18.0, "font": "sans"}),
        (COMPARISON, {"content": "line"}),
        (COMPARISON, {"content": "matrix"}),
        (STUDY, {"content": "convergence"}),
        (CUBE, {"axes": True}),
    ],
    ids=["difference", "conditions", "slide", "line", "matrix", "convergence", "solid"],
)
def test_nothing_is_cut_off_and_no_margin_is_wasted(export, case, style):
    dpi = 150
    borders = blank_borders(pixels(export(case, dpi=dpi, **style)))
    assert min(borders) >= 1
    assert max(borders) <= (0.3 + 0.14 * style.get("font_size", 8)) * dpi / 25.4  # a margin and a descender


def test_one_pane_the_difference_and_the_mesh_can_be_printed_alone(export):
    second = words(export(COMPARISON, "pdf", content="second"))
    assert "HDG" in second and "EDG" not in second and "(a)" not in second
    assert "EDG−HDG" in words(export(COMPARISON, "pdf", content="difference"))
    unsolvable = replace(COMPARISON, problem=replace(COMPARISON.problem, c="-1"))
    mesh = export(unsolvable, "pdf", content="mesh")
    assert words(mesh) == "Mesh" and not page(mesh).images


@pytest.mark.parametrize("kind", ["png", "pdf", "svg"])
def test_a_figure_brings_back_its_case_without_an_absolute_path(press, tmp_path, kind):
    mesh = tmp_path / "meshes é" / "square.off"
    mesh.parent.mkdir()
    mesh.write_text("OFF\n4 1 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3\n")
    case = replace(
        RAMP, mesh=MeshSpec(file=str(mesh.resolve())), figure=FigureStyle(dpi=50, title=AWKWARD, colorbar=False)
    )
    path = tmp_path / f"figure.{kind}"
    save_figure(case, path, press=press)
    assert open_any(path) == case
    assert tmp_path.name not in read_embedded(path) and tmp_path.name.encode() not in path.read_bytes()


def test_the_case_can_be_left_out(export):
    assert read_embedded(export(RAMP, embed_case=False, **BARE)) is None


def test_the_same_case_gives_the_same_bytes(export):
    assert export(RAMP, "pdf").read_bytes() == export(RAMP, "pdf").read_bytes()


def test_a_full_disk_leaves_the_old_figure_whole(export, monkeypatch):
    old = export(RAMP)
    before, write = old.read_bytes(), Path.write_bytes

    def half(path, data):
        write(path, data[:100])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", half)
    with pytest.raises(OSError, match="No space"):
        export(RAMP, title="new")
    assert old.read_bytes() == before and list(old.parent.iterdir()) == [old]


def test_a_cancelled_export_writes_nothing(press, tmp_path):
    def progress(stage, fraction):
        if stage == "Writing":
            raise Cancelled

    with pytest.raises(Cancelled):
        save_figure(replace(RAMP, figure=FigureStyle(dpi=50)), tmp_path / "a.png", press=press, progress=progress)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("case", "style", "key"),
    [
        (RAMP, {"width_mm": 1.0}, "figure.width_mm"),
        (RAMP, {"font_size": float("nan")}, "figure.font_size"),
        (RAMP, {"width_mm": 900.0, "dpi": 2400}, "figure.dpi"),
        (COMPARISON, {"width_mm": 30.0, "font_size": 40.0}, "figure.width_mm"),
        (RAMP, {"content": "second"}, "figure.content"),
        (replace(RAMP, view=View(line=((2, 2, 0), (3, 3, 0)))), {"content": "line"}, "view.line"),
    ],
)
def test_an_impossible_figure_is_refused_by_its_key(export, case, style, key):
    with pytest.raises(InputError) as caught:
        export(case, **style)
    assert caught.value.key == key


def test_another_format_is_refused_before_any_work(tmp_path):
    with pytest.raises(InputError, match=r"\.pdf, \.png or \.svg"):
        save_figure(Case(), tmp_path / "figure.jpg")


@pytest.mark.skipif(sys.platform != "linux", reason="hides the drivers of EGL")
def test_without_opengl_a_solid_gets_a_message_and_a_flat_view_is_still_printed(tmp_path, monkeypatch):
    monkeypatch.setenv("VTK_DEFAULT_OPENGL_WINDOW", "vtkEGLRenderWindow")
    monkeypatch.setenv("__EGL_VENDOR_LIBRARY_FILENAMES", str(tmp_path / "none.json"))
    small = FigureStyle(dpi=50)
    with Press() as press:
        save_figure(replace(RAMP, figure=small), tmp_path / "flat.png", press=press)
        with pytest.raises(InputError, match="needs OpenGL"):
            save_figure(replace(CUBE, figure=small), tmp_path / "solid.png", press=press)
    assert [path.name for path in tmp_path.iterdir()] == ["flat.png"]

import io
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from edg_gui.export.embedded import FORMATS, read_embedded, with_case
from edg_gui.export.opening import open_any
from edg_gui.model.case import Case
from edg_gui.model.casefile import to_toml
from edg_gui.model.view import FigureStyle, View
from solver.mesh.spec import MeshSpec
from solver.problem import Problem
from solver.spaces.methods import Method
from solver.support.errors import InputError
from tests.edg_gui.model.test_casefile import CASES

KEPT = Path(__file__).parents[2] / "data" / "figures"
FORMAT_1 = Case(
    mesh=MeshSpec("voronoi", 3, seed=7),
    problem=Problem(exact="x^2 − y", conductivity="1 + x"),
    method=Method("edg", 2),
    compare=Method("hdg", 1, "face"),
    view=View(field="sigma", range=(0.0, 4.0)),
    figure=FigureStyle(width_mm=60.0, dpi=72, title="50% & $x_1$ <b>"),
)


def blank(kind):
    """A file of that kind from another program."""
    if kind == "svg":
        return b'<svg xmlns="http://www.w3.org/2000/svg"></svg>'
    output = io.BytesIO()
    Image.new("RGB", (2, 2)).save(output, kind)
    return output.getvalue()


@pytest.mark.parametrize("kind", FORMATS)
def test_figures_of_format_1_open_for_good(kind):
    """These files were exported by version 1.0. Never make them again."""
    assert open_any(KEPT / f"format-1.{kind}") == FORMAT_1


@pytest.mark.parametrize("kind", FORMATS)
@settings(max_examples=15)
@given(text=st.text(min_size=1))
def test_any_text_comes_back_from_a_figure(tmp_path, kind, text):
    path = tmp_path / f"figure.{kind}"
    path.write_bytes(with_case(blank(kind), kind, text))
    assert read_embedded(path) == text


@settings(max_examples=30)
@given(CASES, st.sampled_from(FORMATS))
def test_any_case_comes_back_from_a_figure_unchanged(tmp_path, case, kind):
    path = tmp_path / f"figure.{kind}"
    path.write_bytes(with_case(blank(kind), kind, to_toml(case, tmp_path)))
    assert open_any(path) == case


@pytest.mark.parametrize("kind", FORMATS)
def test_a_figure_from_another_program_holds_no_case(tmp_path, kind):
    (tmp_path / f"other.{kind}").write_bytes(blank(kind))
    assert read_embedded(tmp_path / f"other.{kind}") is None


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("length", [0, 60, 300])
def test_a_figure_cut_short_is_refused_by_name(tmp_path, kind, length):
    path = tmp_path / f"short.{kind}"
    path.write_bytes((KEPT / f"format-1.{kind}").read_bytes()[:length])
    with pytest.raises(InputError, match=f"short.{kind}: "):
        read_embedded(path)

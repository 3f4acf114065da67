"""Case files: what they mean, what is refused, and that saving loses nothing."""

from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edg_gui.model.case import PAPER_PROBLEM, Case
from edg_gui.model.casefile import from_toml, load_case, save_case, to_toml
from edg_gui.model.plans import ABSCISSAS, StudyPlan
from edg_gui.model.result import solve_case
from edg_gui.model.schema import SECTIONS
from edg_gui.model.view import COLORMAPS, CONTENTS, CUTS, FIELD_NAMES, FONTS, Camera, FigureStyle, View
from solver.mesh.description import Domain
from solver.mesh.generators import KINDS, SHAPES
from solver.mesh.spec import MeshSpec
from solver.problem import Boundary, Problem, Region
from solver.spaces.methods import PENALTIES, VARIANTS, Method
from solver.support.errors import InputError

FOLDER = (Path(__file__).parents[2] / "data" / "cases").resolve()


def read(text):
    return from_toml("format = 1\n" + text, FOLDER, "a.toml")


def some_of(make, **strategies):
    """Values with any of these fields set, and the rest at their defaults."""
    return st.fixed_dictionaries({}, optional=strategies).map(lambda given: make(**given))


def tuples(items):
    return st.lists(items, max_size=3).map(tuple)


def one_of(names):
    return st.sampled_from(list(names))


TEXT = st.text(max_size=12) | one_of(["sin(x", "1,5", 'a "b" \\ \r\n', "50% & $x_1$ <b>"])
REAL, FRACTION, FLAG, WHOLE = st.floats(-1e12, 1e12), st.floats(0, 1), st.booleans(), st.integers(0, 10**6)
PAIR, POINT = st.tuples(REAL, REAL), st.tuples(REAL, REAL, REAL)
RANGE = st.lists(REAL, min_size=2, max_size=2, unique=True).map(sorted).map(tuple)
FILE = one_of(["a.msh", "sub dir/é.vtu", "../up.msh", "~/home.msh"]).map(lambda name: str((FOLDER / name).resolve()))
MATERIAL = {"c": TEXT | tuples(tuples(TEXT)), "conductivity": TEXT | tuples(tuples(TEXT)), "f": TEXT}
METHOD = some_of(Method, name=one_of(VARIANTS), k=st.integers(0, 5), penalty=one_of(PENALTIES), penalty_factor=REAL)
CASES = some_of(
    Case,
    mesh=some_of(
        MeshSpec, kind=one_of(KINDS), n=st.integers(1, 10**6), seed=WHOLE, lloyd=WHOLE, distortion=FRACTION, file=FILE,
        merge_points=FLAG, refine=WHOLE,
        domain=some_of(
            Domain, shape=one_of(SHAPES), size=PAIR, height=REAL, radius=REAL, hole=REAL, outline=tuples(PAIR),
            holes=tuples(tuples(PAIR)),
        ),
    ),
    problem=some_of(
        Problem, exact=TEXT, g=TEXT, **MATERIAL, region=tuples(some_of(Region, where=TEXT, group=TEXT, **MATERIAL)),
        boundary=tuples(some_of(Boundary, where=TEXT, group=TEXT, value=TEXT, flux=TEXT, robin=TEXT)),
    ),
    method=METHOD,
    compare=METHOD,
    view=some_of(
        View, field=one_of(FIELD_NAMES), edges=FLAG, warp=FRACTION, shrink=FRACTION, cut=one_of(CUTS),
        cut_normal=POINT.filter(any), cut_position=FRACTION, contours=st.integers(0, 50), arrows=FLAG, nodes=FLAG,
        colormap=one_of(COLORMAPS), range=RANGE, shared_range=FLAG, difference=FLAG, parallel=FLAG,
        camera=st.builds(Camera, POINT, POINT, POINT.filter(any), st.floats(1e-9, 1e9)), line=st.tuples(POINT, POINT),
    ),
    figure=some_of(
        FigureStyle, content=one_of(CONTENTS), width_mm=st.floats(20, 500), height_mm=st.floats(20, 500), title=TEXT,
        dpi=st.integers(50, 1200), font_size=st.floats(4, 40), font=one_of(FONTS), transparent=FLAG, axes=FLAG,
        pane_titles=FLAG, pane_labels=FLAG, colorbar=FLAG, embed_case=FLAG,
    ),
    study=some_of(
        StudyPlan, methods=tuples(one_of(VARIANTS)), degrees=tuples(st.integers(0, 5)), levels=tuples(WHOLE),
        files=tuples(FILE), against=one_of(ABSCISSAS),
    ),
)  # fmt: skip


@settings(max_examples=100)
@given(CASES)
def test_a_case_comes_back_from_its_file_unchanged(case):
    assert from_toml(to_toml(case, FOLDER), FOLDER) == case


@pytest.mark.parametrize(
    "case",
    [
        Case(problem=Problem()),
        Case(problem=Problem(exact="sin(x", boundary=(Boundary(),))),
        Case(method=Method(penalty="face", penalty_factor=2.5), compare=Method()),
        Case(view=View(camera=Camera(*map(tuple, np.eye(3)), np.float32(2)))),
    ],
    ids=["no data", "mistakes", "usual penalty", "numpy"],
)
def test_awkward_cases_are_saved_and_opened_unchanged(case, tmp_path):
    save_case(case, tmp_path / "mön cas.toml")
    assert load_case(tmp_path / "mön cas.toml") == case


@pytest.mark.parametrize("section", SECTIONS)
def test_every_field_of_a_case_has_a_key(section):
    value = getattr(Case(compare=Method()), section)
    tables_of_their_own = {"parameters"}
    assert set(SECTIONS[section].keys) == {field.name for field in fields(value) if field.compare} - tables_of_their_own


def test_a_file_of_format_1_keeps_its_meaning():
    case = load_case(FOLDER / "format-1.toml")
    assert case.methods == (Method("edg", 2, "face"), Method("hdg-reduced", 2, "face"))
    assert case.problem.boundary[0] == Boundary(where="x > 1.999", flux="exact", robin="2")
    assert (case.view.camera.scale, case.view.colormap, case.figure.title) == (1.2, "RdBu_r", "50% & $x_1$ <b>")
    assert case.study.files[1] == str(FOLDER / "meshes" / "fine.msh")
    result = solve_case(case)
    assert result.mesh.measure == pytest.approx(2 - 0.25)
    # ∫(1 + x − 2y) over the rectangle, less that over the hole.
    assert [solution.integral_u for solution in result.solutions] == pytest.approx([2 - 0.1875] * 2)


def test_the_defaults_of_format_1_stay_as_they_are():
    case = read("")
    assert case.mesh == MeshSpec("triangles", 16, Domain(shape="rectangle", size=(1, 1)), 0, 5, 0.0, None, True, 0)
    assert case.problem == Problem(exact="sin(pi*x)*sin(pi*y)", c="1 + x^2*y^2")
    assert case.methods == (Method("edg", 1, None),)


def test_any_problem_key_replaces_the_whole_of_the_papers_problem():
    assert read("[problem]").problem == PAPER_PROBLEM
    assert read('[problem]\nf = "1"').problem == Problem(f="1")


def test_keys_left_out_of_compare_follow_the_method():
    assert read('[compare]\nname = "hdg"\n[method]\nk = 3\npenalty = "face"').compare == Method("hdg", 3, "face")
    assert read('[method]\npenalty_factor = 3\n[compare]\nname = "hdg"').compare == Method("hdg", 1, None, 3.0)
    assert read('[method]\nname = "edg"\n[compare]\nname = "edg-equal"').compare.penalty_rule == "constant"


def test_numbers_stand_for_formulas_and_groups():
    problem = read("[problem]\nc = [[2, 0], [0, 1e-3]]\n[problem.boundary]\ngroup = 3\nflux = 0").problem
    assert problem == Problem(c=(("2", "0"), ("0", "0.001")), boundary=(Boundary(group="3", flux="0"),))


def test_keys_and_choices_are_read_in_any_letter_case():
    text = 'FORMAT = 1\n[Mesh]\nKIND = "Quads"\ndomain = "LShape"\n'
    text += '[METHOD]\nName = "HDG_equal"\n[view]\ncolormap = "rdbu_r"'
    mesh = MeshSpec("quads", domain=Domain(shape="lshape"))
    assert from_toml(text, FOLDER) == Case(mesh=mesh, method=Method("hdg-equal"), view=View(colormap="RdBu_r"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_encodings_and_line_ends_make_no_difference(encoding, tmp_path):
    (tmp_path / "a.toml").write_bytes('format = 1\r\n\r\n[problem]\r\nf = "x²·y"\r\n'.encode(encoding))
    assert load_case(tmp_path / "a.toml").problem == Problem(f="x²·y")


def test_no_break_spaces_count_as_spaces():
    assert read("[mesh]\nn\xa0=\xa03").mesh.n == 3


def test_a_mesh_file_moves_with_its_case(tmp_path):
    text = to_toml(Case(mesh=MeshSpec(file=str(tmp_path / "old" / "meshes" / "a.msh"))), tmp_path / "old")
    assert 'file = "meshes/a.msh"' in text
    assert from_toml(text, tmp_path / "new").mesh.file == str(tmp_path / "new" / "meshes" / "a.msh")
    assert read("[mesh]\nfile = 'meshes\\a.msh'").mesh.file == str(FOLDER / "meshes" / "a.msh")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[mesh]\nknd = 1", "mesh.knd: unknown key 'knd'. Did you mean 'kind'"),
        ("[metod]", "Did you mean 'method'"),
        ("[mesh]\nk = 1", r"mesh.k: .* belongs under \[method\]"),
        ("[[problem.boundary]]\n[[problem.boundary]]\nflx = 1", r"problem.boundary\[2\].flx: .*'flux'"),
        ('[mesh]\nkind = "triangle"', "mesh.kind: .*Did you mean 'triangles'"),
        ("[mesh]\nn = 2.5", "mesh.n: must be a whole number"),
        ("[mesh]\nn = true", "mesh.n: must be a whole number"),
        ("[mesh]\nn = 0", "mesh.n: must be at least 1"),
        ("[mesh]\nn = 4\nN = 8", "mesh.n: is given twice"),
        ("[mesh]\nfile = ''", "mesh.file: '' is not the name of a file"),
        ("[method]\nk = 9", "method.k: must be at most 5"),
        ("[view]\nwarp = nan", "view.warp: must be a finite number"),
        ("[view]\nrange = [1]", "view.range: must be a list of 2"),
        ("[view]\nrange = [2, 1]", "view.range: must be two different numbers, the smaller first"),
        ("[view]\nrange = [1, 1]", "view.range: must be two different numbers, the smaller first"),
        ("[view.camera]\nscale = 1", "view.camera.position: is missing"),
        ("[problem]\nc = [1, 2]", "problem.c: must be one formula, or rows"),
        ("mesh = 3", "mesh: must be a table"),
        ("[problem]\nf = sin(x)", "not valid TOML: .*line 3.*f = sin.*quotes"),
        ('[problem]\nf = "\\pi"', "single quotes"),
        pytest.param("a = " + "[" * 5000, "not valid TOML", id="nested"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_key(text, message):
    with pytest.raises(InputError, match=f"^a.toml: .*{message}"):
        read(text)


@pytest.mark.parametrize(("text", "message"), [("format = 2\nnew_key = 1", "newer"), ("[mesh]", "format: is missing")])
def test_a_newer_or_missing_format_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        from_toml(text, FOLDER)

"""A damaged file gives a mesh or a message, and one that is cut short never passes for another mesh."""

import random
import re

import pytest

from solver.mesh.readers import read_mesh
from solver.support.errors import InputError
from tests.solver.mesh.readers.samples import OWN, SAMPLES, copied

pytestmark = pytest.mark.filterwarnings("error")

WORDS = [
    b"",
    b"0",
    b"-1",
    b"1",
    b"2",
    b"3",
    b"7",
    b"0.5",
    b"1e-30",
    b"1e300",
    b"nan",
    b"inf",
    b"1e15",
    b"9" * 30,
    b"x",
    b"\xff",
]


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        pieces = re.split(rb"(\n)" if (by_line := rng.random() < 0.3) else rb"([\s,]+)", data)
        at, other = (2 * rng.randrange(len(pieces) // 2 + 1) for _ in range(2))
        if b"\0" in pieces[at]:
            damaged = bytearray(pieces[at])
            damaged[rng.randrange(len(damaged))] = rng.choice([0, 1, 2, 127, 128, 255])
            pieces[at] = bytes(damaged)
        elif by_line:
            pieces[at] = rng.choice([b"", pieces[other], pieces[at] + b"\n" + pieces[at]])
        else:
            pieces[at] = rng.choice([*WORDS, pieces[other], pieces[other], pieces[at] + b" " + pieces[other]])
        data = b"".join(pieces)
    return data


@pytest.mark.parametrize("name", OWN)
def test_fuzzed_file_gives_a_sound_mesh_or_a_message(name, tmp_path, rounds=25):
    rng = random.Random(name)
    for _ in range(rounds):
        path = copied(name, tmp_path, lambda data: mutated(data, rng) if rng.random() < 0.9 else data)
        try:
            mesh = read_mesh(path)
        except InputError as error:
            assert error.key == "mesh.file" and error.cause.startswith(f"{name}: ")
        else:
            assert mesh.cell_measures.min() > 0
            assert mesh.simplices.measures.sum() == pytest.approx(mesh.measure)


@pytest.mark.parametrize("name", OWN)
def test_file_cut_short_does_not_lose_cells_in_silence(name, tmp_path):
    path = copied(name, tmp_path)
    cut = path / "constant" / "polyMesh" / "neighbour" if path.is_dir() else path
    data = cut.read_bytes()
    for size in range(0, len(data), 1 + len(data) // 35):
        cut.write_bytes(data[:size])
        try:
            mesh = read_mesh(path)
        except InputError:
            continue
        if (mesh.n_cells, mesh.measure) != (SAMPLES[name][0], pytest.approx(2)):
            # These formats state no total of cells. Some need no closing word either, and so a cut after a whole
            # line or block may leave no trace.
            endless = name.endswith((".obj", ".inp", ".mdpa", ".dat", ".stl"))
            assert endless or name.endswith((".typ1", "medit.mesh", ".bdf"))
            traceless = endless and (data[size - 1 : size].isspace() or re.search(rb"endsolid.*\Z", data[:size]))
            assert traceless or "Check that it is complete" in " ".join(mesh.notes)


def test_list_without_a_count_that_leaves_many_points_unused_is_refused(tmp_path):
    text = "".join(f"v {x} {y} 0\n" for x in range(20) for y in range(2)) + "f 1 3 4 2\n"
    (tmp_path / "strip.obj").write_text(text)
    with pytest.raises(InputError, match=r"cut short.*36 of its 40 points.*comment"):
        read_mesh(tmp_path / "strip.obj")
    (tmp_path / "strip.obj").write_text(text + "# complete\n")
    assert read_mesh(tmp_path / "strip.obj").measure == 1


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.msh", "", "empty"),
        ("a.msh", "Dear colleague,\n", "none of the formats"),
        ("a.vtuu", "x", "Did you mean '.vtu'"),
        ("a.off", "OFF\n999999999999 1 0\n0 0 0\n", "cut short"),
        ("a.typ2", "Vertices\n3\n0 0\n1,5 0\n0 1\ncells\n1\n3 1 2 3\n", "'1,5'.*decimals with a point"),
        ("a.typ2", "Vertices\n3\n0 0\n1 0\n0 1\ncells\n1\n3 0 1 2\n", "not among the file's 3 points"),
        ("a.typ2", "Vertices\n3\n0 0\nnan 0\n0 1\ncells\n1\n3 1 2 3\n", "point 2 .* finite"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nl 1 2\n", "only lines"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\n", "a surface in 3D"),
        ("a.inp", "*Node\n1, 0, 0\n*Element, type=MASS\n1, 1\n", "no cells.*type MASS: they have no shape"),
        ("a.inp", "*Node\n1, 0, 0\n*Ngen\n1, 9\n", "NGEN"),
        ("a.inp", "*Node\n1, 0, 0\n*Element, type=U1\n1, 1\n", "'U1'"),
    ],
)
def test_refusal_names_the_cause(name, text, cause, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=cause):
        read_mesh(tmp_path / name)

"""The `edg` command, as a user's script sees it."""

import csv
import io
import json
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from edg_gui.model import paper
from tests.edg_gui.cli.conftest import PAPER

REFERENCE = Path(__file__).parents[2] / "data" / "reference"


def numbers(output):
    return [{**row, "seconds": None} for row in json.loads(output)]


def test_solve_prints_the_promised_keys(edg):
    status, output, messages = edg("solve a.toml --json", case=PAPER + '[compare]\nname = "hdg"')
    found = json.loads(output)
    exactly = {"method": "edg", "k": 1, "dim": 2, "cells": 32, "unknowns": 49, "notes": [], "linear_solver": "direct"}
    nearly = {
        "h": math.sqrt(2) / 4, "measure": 1, "boundary_measure": 4, "error_u": 2.305e-2 * 0.5,
        "error_sigma": 4.770e-2 * 2.0454, "relative_error_u": 2.305e-2, "relative_error_sigma": 4.770e-2,
    }  # fmt: skip
    assert (status, messages) == (0, "")
    assert {key: found[key] for key in exactly} == exactly
    assert {key: found[key] for key in nearly} == pytest.approx(nearly, rel=2e-3)
    assert list(found["seconds"]) == ["mesh", "assemble", "solve", "recover", "errors"]
    assert set(found["fluxes"]) == {"left", "right", "bottom", "top"}
    assert found["compare"]["unknowns"] == 120
    assert set(found["compare"]) == set(found) - {"compare"}


def test_json_and_files_name_the_penalty_that_was_used(edg):
    case = "[mesh]\nn = 4\n[problem]\nf = 1\nconductivity = 400\n[method]\npenalty_factor = 2"
    found = json.loads(edg("solve a.toml --json --output a.vtu --matrix a.mtx", case=case)[1])
    assert (found["penalty"], found["penalty_factor"]) == ("material", 2)
    assert found["mean_size"] == pytest.approx(32**-0.5)
    assert all("2 × material penalty" in Path(name).read_text(encoding="utf-8") for name in ("a.vtu", "a.mtx"))


def test_a_figure_of_a_doubtful_solution_comes_with_its_note(edg):
    status, _, messages = edg("figure a.toml -o a.svg --dpi 72", case=PAPER + "[problem]\nf = 1\nconductivity = 400")
    assert status == 0 and "does not suit" in messages


def test_without_an_exact_solution_errors_are_null(edg):
    found = json.loads(edg("solve a.toml --json", case="[problem]\nf = 1\n[method]\nk = 2")[1])
    assert found["integral_u"] == pytest.approx(0.0351443, abs=1e-7)
    assert found["error_u"] is found["relative_error_sigma"] is None


def test_solve_takes_a_mesh_and_writes_files(edg):
    status, output, _ = edg("solve --output u.vtu --mesh-output m.vtu --matrix k.mtx", REFERENCE / "triangles.vtu")
    assert status == 0 and "EDG, k = 1" in output and "whole boundary" in output
    names = {path.name for path in Path().iterdir()}
    assert names == {"a.toml", "k-rhs.mtx", "k.mtx", "m.vtu", "u-trace.vtu", "u.vtu"}


def test_study_prints_a_level_an_object_with_the_second_method_inside(edg):
    _, output, messages = edg("study a.toml --levels 4,8 --json", case=PAPER + '[compare]\nname = "hdg"')
    coarse, fine = json.loads(output)
    assert (coarse["n"], coarse["rate_u"], coarse["rate_sigma"], fine["n"]) == (4, None, None, 8)
    assert fine["rate_u"] == pytest.approx(math.log2(2.305e-2 / 2.883e-3), abs=0.01)
    assert fine["compare"]["rate_sigma"] == pytest.approx(math.log2(4.232e-2 / 1.085e-2), abs=0.01)
    assert "100%" in messages


def test_study_takes_methods_and_degrees_and_prints_csv_and_latex(edg):
    output = edg("study a.toml --levels 4 --methods EDG,hdg --degrees 0,2 --csv")[1]
    assert [row["unknowns"] for row in csv.DictReader(io.StringIO(output))] == ["9", "89", "80", "160"]
    assert edg("study a.toml --levels 4 --latex")[1].count(r"\toprule") == 1


def test_study_refines_a_mesh_file_or_takes_a_list_of_them(edg):
    refined = json.loads(edg("study --levels 0,1 --json", REFERENCE / "triangles.vtu")[1])
    assert [(row["n"], row["cells"]) for row in refined] == [(0, 32), (1, 128)]
    for n in (2, 4):
        edg(f"solve a.toml --mesh-output {n}.vtu", case=f"[mesh]\nn = {n}")
    listed = json.loads(edg("study a.toml --json --files 2.vtu 4.vtu")[1])
    assert listed[1]["relative_error_u"] == pytest.approx(2.305e-2, rel=2e-3)


def test_processes_give_the_serial_numbers(edg):
    line, case = "study a.toml --levels 2,4 --methods edg,hdg --json", "[problem]\nf = 'sin(x)'"
    assert numbers(edg(line, "--jobs", 2, case=case)[1]) == numbers(edg(line, case=case)[1])


def test_a_dask_cluster_gives_the_serial_numbers(edg):
    distributed = pytest.importorskip("distributed")
    line, case = "study a.toml --levels 2,4 --methods edg,hdg --json", "[problem]\nf = 'sin(x)'"
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}  # Dask's status page would take port 8787
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, scheduler_kwargs=quiet, **local) as cluster:
        output = edg(line, "--scheduler", cluster.scheduler_address, case=case)[1]
        assert cluster.scheduler.n_tasks == 4
    assert numbers(output) == numbers(edg(line, case=case)[1])


def test_a_figure_has_its_size_and_gives_its_case_back(edg):
    assert edg("figure a.toml -o a.png --width 2in --dpi 100")[0] == 0
    with Image.open("a.png") as picture:
        assert picture.width == 200
    assert json.loads(edg("solve a.png --json")[1])["unknowns"] == 49


def test_a_figure_tells_of_letters_that_it_cannot_print(edg):
    status, _, messages = edg("figure a.toml -o a.png --dpi 100 --title", "\U00013000")
    assert status == 0 and "The fonts have no \U00013000" in messages


def test_reproduce_sets_each_number_beside_the_printed_one(edg, monkeypatch):
    monkeypatch.setattr(paper, "LEVELS", (4,))
    rows = json.loads(edg("reproduce --json")[1])
    assert (rows[0]["mesh"], rows[0]["n"], rows[0]["printed_u"], rows[0]["unknowns"]) == ("triangles", 4, 8.076e-2, 9)
    output = edg("reproduce")[1]
    assert all(words in output for words in ("Table 1", "Table 2", "Table 3", "misprint"))


@pytest.mark.parametrize(
    ("line", "case", "words"),
    [
        ("solve a.toml", "[problem]\nf = '1/2x'", ["a.toml: problem.f: ", "ambiguous", "character 4"]),
        ("solve a.toml --json", "[problem]\nc = 'x - 0.5'", ["a.toml: problem.c: ", "positive"]),
        ("solve a.toml", "[mesh]\nnn = 4", ["a.toml: mesh.nn: ", "'n'"]),
        ("solve a.toml", "[mesh]\nn = 1000000", ["a.toml: mesh.n: "]),
        ("solve a.toml", "[mesh]\nfile = 'b.msh'", ["a.toml: mesh.file: ", "b.msh", "no such file"]),
        ("solve a.toml", "[mesh]\nkind = 'hexahedra'\nn = 1\n[compare]\nk = 4", ["a.toml: compare.k: ", "3D"]),
        ("solve b.toml", "", ["b.toml", "no such file"]),
        ("solve .", "", ["folder"]),
        ("solve a.toml --output a.txt", "", ["--output", ".vtu"]),
        ("solve a.toml --output nowhere/a.vtu", "", ["--output", "no folder"]),
        ("study a.toml --levels 4,x", "", ["--levels", "whole numbers"]),
        ("study a.toml --methods edgg", "", ["--methods", "'edg'"]),
        ("study a.toml", "[problem]\nexact = 'z'", ["a.toml: problem.exact: ", "2D"]),
        ("figure a.toml -o a.pdf --width wide", "", ["--width", "85mm"]),
        ("figure a.toml -o a.pdf --field sigm", "", ["--field", "'sigma'"]),
    ],
)
def test_bad_input_gives_status_2_and_one_message(edg, line, case, words):
    status, output, messages = edg(line, case=case)
    assert (status, output, messages.count("\n")) == (2, "", 1)
    assert all(word in messages for word in words), messages


@pytest.mark.parametrize(
    ("line", "printed", "unwanted"),
    [
        ("--version", "edg 1.", {"numpy"}),
        ("study --help", "--levels", {"numpy"}),
        ("solve a.toml", "‖σ − σ_h‖", {"PySide6", "matplotlib", "pyvista"}),
    ],
)
def test_a_command_imports_no_more_than_it_needs_and_prints_in_any_locale(line, printed, unwanted, tmp_path):
    (tmp_path / "a.toml").write_text(f"format = 1\n{PAPER}")
    command = [sys.executable, "-X", "importtime", "-m", "edg_gui.cli", *line.split()]
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8", check=True)
    assert printed in done.stdout
    assert not unwanted & {row.rpartition("|")[2].strip() for row in done.stderr.splitlines()}

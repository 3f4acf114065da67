"""`edg adapt`, `edg sweep`, and what a study can also find."""

import csv
import io
import json
import math

import pytest

LSHAPE = '[mesh]\nn = 4\ndomain = "lshape"\n[problem]\nexact = "x^3*y + y^4"\n'
BOTH = '[compare]\nname = "hdg"\n'
SMALL = "[mesh]\nn = 3\n"


def found(edg, line, case):
    status, output, messages = edg(f"{line} --json", case=case)
    assert status == 0, messages
    return json.loads(output)


def test_adapt_ends_with_the_first_mesh_that_reaches_the_limit_and_solve_finds_it_again(edg):
    steps = found(edg, "adapt a.toml --tolerance 0.04", LSHAPE + BOTH)
    assert [step["step"] for step in steps] == list(range(len(steps)))
    assert steps[-1]["relative_error_bound"] <= 0.04 < steps[-2]["relative_error_bound"]
    assert all(step["error_energy"] <= step["error_bound"] for step in steps)
    assert all(step["compare"]["cells"] == step["cells"] and step["compare"]["method"] == "hdg" for step in steps)
    last = found(edg, "solve a.toml", LSHAPE + BOTH + "[adapt]\ntolerance = 0.04")
    for alone, listed in ((last, steps[-1]), (last["compare"], steps[-1]["compare"])):
        assert (alone["cells"], alone["error_u"]) == (listed["cells"], pytest.approx(listed["error_u"]))


def test_a_tolerance_that_is_not_reached_is_said_and_the_last_result_stays(edg):
    limits = "[adapt]\ntolerance = 1e-9\nsteps = 1"
    for command in ("adapt", "solve"):
        status, output, messages = edg(f"{command} a.toml --json", case=LSHAPE + limits)
        assert status == 0 and "above the tolerance 1e-09" in messages and "above the tolerance" in output


def test_a_printed_bound_is_never_below_the_bound(edg):
    line = "adapt a.toml --steps 2 --uniform"
    rows = list(csv.DictReader(io.StringIO(edg(f"{line} --csv", case=LSHAPE)[1])))
    printed = [text.split()[-4] for text in edg(line, case=LSHAPE)[1].splitlines()[3 : 3 + len(rows)]]
    assert [row["cells"] for row in rows if "uniform" in row["method"]] == ["24", "96"]
    assert all(1 <= float(text) / float(row["error_bound"]) < 1.001 for text, row in zip(printed, rows, strict=True))


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_sweep_equals_single_solves(edg, jobs):
    rows = found(
        edg, f"sweep a.toml --vary method.penalty_factor --values 0.5,8 --condition --jobs {jobs}", SMALL + BOTH
    )
    assert [row["value"] for row in rows] == [0.5, 8]
    for row in rows:
        alone = found(edg, "solve a.toml --condition", f"{SMALL}{BOTH}[method]\npenalty_factor = {row['value']}")
        for swept, single in ((row, alone), (row["compare"], alone["compare"])):
            assert (swept["method"], swept["penalty"]) == (single["method"], single["penalty"])
            keys = ("penalty_factor", "unknowns", "error_u", "error_sigma", "condition")
            assert {key: swept[key] for key in keys} == pytest.approx({key: single[key] for key in keys}, rel=1e-9)


def test_a_value_that_fails_is_a_row_and_a_pinned_point_is_a_column(edg):
    case = '[parameters]\na = 1\n[mesh]\nn = 2\n[problem]\nexact = "x/a"\nc = "a"\n[view]\npoints = [[0.5, 0.3]]'
    status, output, _ = edg("sweep a.toml --vary parameters.a --values -1,2,4 --csv", case=case)
    failed, *solved = csv.DictReader(io.StringIO(output))
    assert status == 0 and "problem.c" in failed["error"] and not failed["unknowns"]
    assert [float(row["u.1"]) for row in solved] == pytest.approx([0.25, 0.125])


def test_a_study_takes_the_bound_in_place_of_a_finer_solution(edg):
    coarse, fine = found(edg, "study a.toml --levels 4,8 --degrees 0 --bound --condition", '[problem]\nf = "1"')
    assert fine["reference"] is None and fine["error_u"] is None
    assert fine["rate_bound"] == pytest.approx(math.log2(coarse["error_bound"] / fine["error_bound"]))
    assert fine["rate_bound"] == pytest.approx(1, abs=0.15)
    assert fine["condition"] / coarse["condition"] == pytest.approx(4, rel=0.15)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("adapt a.toml", "say when to stop"),
        ("adapt a.toml --steps -1", "--steps: must be at least 0"),
        ("adapt a.toml --tolerance nan", "--tolerance: must be a finite number"),
        ("adapt a.toml --tolerance 0", "--tolerance: must be a positive number"),
        ("sweep a.toml", "sweep.vary: is missing"),
        ("sweep a.toml --vary mesh.n", "give the values"),
        ("sweep a.toml --vary mesh.m --values 1", "unknown key 'm'"),
        ("sweep a.toml --vary mesh.kind --values 1", "does not take a number"),
        ("sweep a.toml --vary view.warp --values 1", "no result depends"),
        ("sweep a.toml --vary mesh.n --values 1,two", "'two' is not a number"),
        ("sweep a.toml --vary mesh.n --values 0,1.5", "no value could be solved"),
        ("figure a.toml -o a.png --content adapt", "no adaptive run"),
    ],
)
def test_bad_input_is_named(edg, line, cause):
    status, _, messages = edg(line)
    assert status == 2 and cause in messages

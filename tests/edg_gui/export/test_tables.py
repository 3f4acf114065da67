"""Tables as text, CSV and LaTeX."""

import csv
import io
from dataclasses import replace

import pytest

from edg_gui.export.run_tables import study_table
from edg_gui.export.table_formats import Table, to_csv, to_latex, to_text
from edg_gui.export.tables import flux_table, results_table
from edg_gui.model.case import Case, StudyPlan
from edg_gui.model.result import mesh_case, solve_case
from edg_gui.model.studies import run_study
from solver.mesh.spec import MeshSpec
from solver.problem import Problem
from solver.spaces.methods import Method


def records(table):
    return list(csv.DictReader(io.StringIO(to_csv(table))))


def test_two_methods_stand_side_by_side_with_their_ratios():
    result = solve_case(Case(mesh=MeshSpec(n=4), compare=Method("hdg")))
    edg, hdg, ratio = records(results_table(result))
    assert (edg["unknowns"], hdg["unknowns"], ratio["method"]) == ("49", "120", "EDG / HDG")
    assert float(ratio["unknowns"]) == 49 / 120
    assert float(edg["error_sigma"]) == result.solutions[0].errors.sigma


def test_only_times_above_the_noise_get_a_ratio():
    result = solve_case(Case(mesh=MeshSpec(n=2), compare=Method("hdg")))
    times = ({"assemble": 0.474, "solve": 2.0, "recover": 0.001}, {"assemble": 0.016, "solve": 4.0, "recover": 0.002})
    solutions = [replace(s, seconds=s.seconds | each) for s, each in zip(result.solutions, times, strict=True)]
    ratio = records(results_table(replace(result, solutions=solutions)))[-1]
    assert [ratio[f"seconds_{name}"] for name in times[0]] == ["", "0.5", ""]


@pytest.mark.parametrize(("c", "used"), [("1", "cell"), ("1/400", "material")])
def test_every_table_names_the_penalty_that_was_used(c, used):
    case = Case(mesh=MeshSpec(n=2), problem=Problem(exact="x^3", c=c), study=StudyPlan(levels=(2,)))
    result = solve_case(case)
    results, study = results_table(result), study_table(run_study(case))
    assert all(f"{used} penalty" in to_latex(table) for table in (results, study, flux_table(result)))
    assert [records(table)[0]["penalty"] for table in (results, study)] == [used, used]


def test_a_study_gives_both_sizes_and_its_csv_keeps_the_released_columns_in_place():
    table = study_table(run_study(Case(study=StudyPlan(levels=(4,)))))
    assert list(zip(table.header, table.rows[0], strict=True))[3:5] == [("h", "0.354"), ("mean size", "0.177")]
    (row,) = records(table)
    assert ",".join(row).startswith("method,n,cells,h,unknowns,error_u,rate_u,error_sigma,rate_sigma,seconds,mean_size")
    assert (float(row["h"]), float(row["mean_size"])) == pytest.approx((2**0.5 / 4, 32**-0.5))


def test_a_note_that_holds_on_some_levels_names_them():
    rows = list(run_study(Case(study=StudyPlan(levels=(2, 3)))))
    rows = [replace(rows[0], notes=("Always.", "Coarse.")), replace(rows[1], notes=("Always.",))]
    assert study_table(rows).notes[-2:] == ["Always.", "n = 2: Coarse."]


def test_the_flux_table_has_each_side_and_the_balance():
    table = flux_table(solve_case(Case(mesh=MeshSpec(n=2), problem=Problem(exact="x^2"))))
    fluxes = {row["part"]: float(row["EDG, k = 1"]) for row in records(table)}
    sides = {"left": 0, "right": 2, "bottom": 0, "top": 0}
    assert fluxes == pytest.approx({**sides, "whole boundary": 2, "source ∫f": -2, "boundary + source": 0}, abs=1e-10)


def test_a_tiny_flux_is_shown_with_two_digits_and_kept_in_full():
    result = solve_case(Case(mesh=MeshSpec(n=2), problem=Problem(exact="x^2/3 + 1.234567e-9*y")))
    table = flux_table(result)
    shown = dict(table.rows)
    assert (shown["right"], shown["top"]) == ("0.6666667", "1.2e-09")
    assert {row["part"]: float(row["EDG, k = 1"]) for row in records(table)}["top"] == result.solutions[
        0
    ].balance.parts["top"]


def test_a_mesh_that_is_not_solved_yet_gives_tables_without_numbers():
    result = mesh_case(Case(mesh=MeshSpec(n=2)))
    assert not results_table(result).rows
    assert not flux_table(result).rows


def test_a_study_lists_each_methods_levels_together():
    rows = run_study(Case(method=Method(penalty="face"), study=StudyPlan(methods=("edg", "hdg"), levels=(4, 8))))
    table = study_table(rows)
    assert [(row["unknowns"], row["rate_u"][:4]) for row in records(table)] == [
        ("49", ""), ("225", "2.99"), ("120", ""), ("528", "2.99"),
    ]  # fmt: skip
    # Half the paper's relative error 2.305e-2.
    assert r"& 49 & $1.152{\times}10^{-2}$ & -- &" in to_latex(table)


@pytest.mark.parametrize("write", [to_text, to_csv, to_latex])
def test_errors_against_a_finer_solution_are_labelled_in_every_form(write):
    assert "finer" in write(study_table(run_study(Case(problem=Problem(f="1"), study=StudyPlan(levels=(2,))))))


def test_a_users_text_stays_text():
    table = Table("50% & $x_1$", ["part", "flux"], [[r"[a] \input{b} <b>", "1"], ['=1+1, "c"', "2"]])
    latex = to_latex(table)
    assert r"\caption{50\% \& \$x\_1\$.}" in latex
    assert r"{[}a{]} \textbackslash{}input\{b\} \textless{}b\textgreater{} & 1 \\" in latex
    assert [row["part"] for row in records(table)] == [r"[a] \input{b} <b>", '\'=1+1, "c"']


def test_text_columns_are_aligned():
    table = Table("Title", ["name", "n"], [["a", "100"], ["longer", "2"]], ["A note."])
    assert to_text(table) == "Title\nname      n\n------  ---\na       100\nlonger    2\nA note.\n"

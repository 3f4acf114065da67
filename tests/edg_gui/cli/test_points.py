import csv
import json

import pytest

from edg_gui.cli import main
from edg_gui.export.script import python_script
from edg_gui.model.casefile import load_case, save_case

DISC = """format = 1
[parameters]
q = "2pi"
[mesh]
kind = "triangles"
n = 12
domain = "disc"
[[problem.source]]
at = [0, 0]
strength = "q"
[compare]
name = "hdg"
[view]
points = [[0, 0.5]]
"""
LOG_2 = 0.693147  # u = −log r


@pytest.fixture
def disc(tmp_path):
    path = tmp_path / "disc.toml"
    path.write_text(DISC)
    return path


def test_typed_points_take_the_place_of_the_pinned_ones(disc, capsys):
    assert main(["solve", str(disc), "--json", "--at", "-0.3,-0.4", "--at", "1,0"]) == 0
    found = json.loads(capsys.readouterr().out)
    for record in (found, found["compare"]):
        inner, rim = record["points"]
        assert (inner["at"], rim["at"]) == ([-0.3, -0.4], [1, 0])
        assert (inner["u"], rim["u"], record["min_u"]) == pytest.approx((LOG_2, 0, 0), abs=0.01)
        assert inner["sigma"] == pytest.approx([1.2, 1.6], rel=0.05) and record["max_u"] > 3

    assert main(["solve", str(disc), "--csv", "--at", "1/2,0"]) == 0
    rows = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    assert [row["point"] for row in rows[::2]] == ["P1", "least", "greatest"]
    assert float(rows[0]["u"]) == pytest.approx(LOG_2, rel=0.01)


def test_a_saved_case_and_its_script_keep_source_and_points(disc, capsys):
    save_case(case := load_case(disc), disc)
    assert load_case(disc) == case
    assert main(["solve", str(disc)]) == 0
    row = next(line for line in capsys.readouterr().out.splitlines() if line.startswith("P1"))
    exec(python_script(case), {})
    line = next(line for line in capsys.readouterr().out.splitlines() if "u at" in line)
    assert (float(row.split()[-3]), float(line.split()[4])) == pytest.approx((LOG_2, LOG_2), rel=0.01)


@pytest.mark.parametrize(("at", "message"), [("1,1", "outside the mesh"), ("0,0,0", "2 numbers"), ("x,0", "2 numbers")])
def test_a_bad_point_is_refused(disc, capsys, at, message):
    assert main(["solve", str(disc), "--at", at]) == 2
    printed = capsys.readouterr()
    assert not printed.out and "--at" in printed.err and message in printed.err

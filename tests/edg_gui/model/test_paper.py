"""The paper's tables, against the printed numbers and against an independent solver's."""

import csv
from pathlib import Path

import pytest

from edg_gui.export.table_formats import to_text
from edg_gui.export.tables import paper_tables
from edg_gui.model.paper import ROW_COUNT, reproduce


def test_all_three_tables_are_reproduced():
    """One test, since parallel test processes would each compute a shared fixture."""
    with (Path(__file__).parents[2] / "data" / "reference" / "paper_tables.csv").open() as file:
        expected = {(row["mesh"], row["method"], int(row["k"]), int(row["n"])): row for row in csv.DictReader(file)}
    fractions = []
    rows = list(reproduce(lambda stage, fraction: fractions.append(fraction)))
    assert len(rows) == len(expected) == ROW_COUNT
    assert fractions == sorted(fractions)
    for row in rows:
        found = row.computed
        wanted = expected.pop((row.mesh, found.method.name, found.method.k, found.n))
        errors, printed = (found.relative_error_u, found.relative_error_sigma), (row.printed_u, row.printed_sigma)
        assert errors == pytest.approx((float(wanted["rel_u"]), float(wanted["rel_sigma"])), rel=2e-3), wanted
        assert printed == (float(wanted["printed_u"]), float(wanted["printed_sigma"]))
        assert (found.unknowns, row.printed_unknowns) == (int(wanted["unknowns"]), int(wanted["printed_unknowns"]))
        if row.mesh == "triangles":
            assert errors == pytest.approx(printed, rel=5e-4), wanted

    first, second, third = (" ".join(to_text(table).split()) for table in paper_tables(rows))
    assert "EDG 1 16 3.522e-04 3.522e-04 +0.01% 3.03" in first
    assert "1.967e-04 1.729e-04 +13.78%" in second
    assert third.count("3,969 3,936 33") == 3

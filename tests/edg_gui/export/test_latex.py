"""LaTeX tables compile with pdflatex, and all their rows are on the page."""

import shutil
import subprocess

import pytest
from pypdf import PdfReader

from edg_gui.export.latex_text import escape
from edg_gui.export.table_formats import Table, to_latex


def compiled(latex, folder):
    """The text of the PDF. A float that runs off its page is only a warning, and a missing letter not even that."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    document = (
        f"\\documentclass[12pt]{{article}}\\usepackage{{booktabs}}\\begin{{document}}\n{latex}\\end{{document}}\n"
    )
    (folder / "table.tex").write_text(document, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "table.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if "`booktabs.sty' not found" in run.stdout:
        pytest.skip("LaTeX's package booktabs is not installed")
    assert run.returncode == 0, run.stdout[-1000:]
    log = (folder / "table.log").read_text(errors="replace")
    assert "Float too large" not in log and "Missing character" not in log
    return "\n".join(page.extract_text() for page in PdfReader(folder / "table.pdf").pages)


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("Γ_D", r"$\Gamma$\_D"),
        ("Γ₁ ∂Ω", r"$\Gamma$\textsubscript{1} $\partial$$\Omega$"),
        ("Wa\u0308rme 20°C µ", r"W\"{a}rme 20$^\circ$C $\mu$"),
        ("a--b\n\n壁", "a-{}-b  {[}U+58C1{]}"),
    ],
)
def test_text_is_spelled_in_plain_latex(text, latex):
    assert escape(text) == latex


def test_table_compiles_whatever_its_groups_are_called(tmp_path):
    codes = [*range(0x460), *range(0x1E00, 0x1F00), *range(0x2000, 0x2300), 0x58C1, 0xD800, 0xFB01, 0x1D6C0, 0x1F525]
    names = ["".join(map(chr, codes[start : start + 8])) for start in range(0, len(codes), 8)]
    names += ["[1]", "*", r"\input{x}", "$$", "^^5c"]
    table = Table("Γ₁ 100% é", ["∂Ω", "ß"], [[name, "1"] for name in names], [" ".join(names)])
    assert "U+58C1" in compiled(to_latex(table), tmp_path)


@pytest.mark.parametrize("count", [32, 60, 700])
def test_long_table_goes_on_over_pages_under_one_number(count, tmp_path):
    table = Table("Flux", ["part", "flux"], [[f"side{row}x", "1"] for row in range(count)], ["A note. " * 60])
    text = compiled(to_latex(table), tmp_path)
    assert all(f"side{row}x" in text for row in range(count))
    assert "Table 1" in text and "Table 2" not in text

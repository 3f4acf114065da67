"""Running `edg` as a script would."""

from pathlib import Path

import pytest

from edg_gui.cli import main

PAPER = '[mesh]\nn = 4\n[method]\npenalty = "face"\n'


@pytest.fixture
def edg(tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder where a.toml holds `case`; gives the status, the output and the messages."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more, case=PAPER):
        Path("a.toml").write_text(f"format = 1\n{case}", encoding="utf-8")
        try:
            status = main([*line.split(), *map(str, more)])
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return run

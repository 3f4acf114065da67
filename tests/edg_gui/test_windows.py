"""What differs on Windows, with its behaviour stood in for."""

import ctypes
import json
import ntpath
import os
import sys
import tomllib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from edg_gui.cli import executors
from edg_gui.launch import main
from edg_gui.model import Case, from_toml
from edg_gui.qt.documents.recovery import Recovery
from solver import MeshSpec

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("argument", "text"), [("--help", "usage: edg-gui"), ("--version", "edg-gui 1"), ("nowhere.toml", "no such file")]
)
def test_without_a_console_the_text_comes_in_a_box(argument, text, monkeypatch):
    boxes = []
    user32 = SimpleNamespace(MessageBoxW=lambda _parent, shown, _title, _icon: boxes.append(shown))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
    for stream in ("stdout", "stderr"):
        monkeypatch.setattr(sys, stream, None)
    with suppress(SystemExit):
        main([argument])
    assert len(boxes) == 1 and text in boxes[0]


def test_the_window_opens_no_console():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert (list(project["scripts"]), list(project["gui-scripts"])) == (["edg"], ["edg-gui"])


def test_no_more_processes_start_than_windows_can_wait_for(monkeypatch):
    monkeypatch.setattr(executors, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(executors, "_processes", lambda jobs: jobs)
    assert [executors.executor_for(jobs, None) for jobs in (8, 128)] == [8, 61]


def test_recovery_keeps_a_mesh_on_another_drive(qapp, monkeypatch, tmp_path):
    file = str(tmp_path.resolve() / "meshes" / "part.msh")
    case = replace(Case(), mesh=MeshSpec(file=file))
    session = SimpleNamespace(document=case, path=None, modified=True, status_changed=SimpleNamespace(connect=id))
    monkeypatch.setattr(
        "edg_gui.qt.documents.recovery.QSettings", lambda: SimpleNamespace(fileName=lambda: tmp_path / "a")
    )
    recovery = Recovery(session, None)
    with monkeypatch.context() as windows:
        windows.setattr(os.path, "relpath", lambda *_, relpath=ntpath.relpath: relpath("D:/meshes", "C:/settings"))
        assert recovery.keep()
    (kept,) = (tmp_path / "recovery").glob("*.json")
    assert from_toml(json.loads(kept.read_text())["case"], kept.parent).mesh.file == file

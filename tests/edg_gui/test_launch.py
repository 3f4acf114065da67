import os
import subprocess
import sys

import pytest

from edg_gui.launch import main

on_x11 = pytest.mark.skipif(sys.platform in ("darwin", "win32"), reason="there is always a desktop")


@pytest.mark.parametrize("option", ["--version", "--help"])
def test_version_and_help_load_neither_qt_nor_numpy(option):
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "edg_gui.launch", option], capture_output=True, text=True, check=True
    )
    assert "edg-gui" in run.stdout and "PySide6" not in run.stderr and "numpy" not in run.stderr


def test_a_missing_file_is_named(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["nowhere.toml"])
    assert "nowhere.toml" in capsys.readouterr().err


@on_x11
def test_without_a_display_the_message_says_what_to_do(monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 1
    assert "edg solve" in capsys.readouterr().err


@on_x11
@pytest.mark.parametrize(("platform", "advice"), [("absent", "libxcb-cursor0"), ("minimal", "OpenGL 3.2")])
def test_a_display_that_qt_cannot_use_gets_advice_and_no_abort(platform, advice):
    environment = {"DISPLAY": ":0", **os.environ, "QT_QPA_PLATFORM": platform}
    run = subprocess.run([sys.executable, "-m", "edg_gui.launch"], capture_output=True, text=True, env=environment)
    assert run.returncode == 1 and advice in run.stderr

"""A write that fails leaves the old file whole."""

import errno
import subprocess
import sys

import pytest

from edg_gui.model.atomic import replacing, write_text


@pytest.fixture
def old(tmp_path):
    (tmp_path / "a.toml").write_text("old")
    return tmp_path / "a.toml"


def test_a_full_disk_leaves_the_old_file_and_no_litter(old):
    with pytest.raises(OSError, match="No space") as caught, replacing(old) as temporary:
        temporary.write_text("ne")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert caught.value.filename == str(old)
    assert old.read_text() == "old"
    assert list(old.parent.iterdir()) == [old]


def test_a_sudden_exit_leaves_the_old_file(old):
    code = "import os, sys; from edg_gui.model.atomic import replacing\n"
    code += "with replacing(sys.argv[1]) as path: path.write_text('ne'); os._exit(9)"
    assert subprocess.run([sys.executable, "-c", code, old]).returncode == 9
    assert old.read_text() == "old"


@pytest.mark.skipif(sys.platform == "win32", reason="links and modes are those of POSIX")
def test_links_and_permissions_survive(old):
    old.chmod(0o640)
    link = old.with_name("link.toml")
    link.symlink_to(old)
    write_text(link, "new")
    assert (link.is_symlink(), old.read_text(), old.stat().st_mode & 0o777) == (True, "new", 0o640)


@pytest.mark.parametrize("name", ["missing/a.toml", "."])
def test_a_bad_place_is_named_as_the_user_gave_it(name, tmp_path):
    with pytest.raises(OSError) as caught:
        write_text(tmp_path / name, "new")
    assert caught.value.filename == str(tmp_path / name)

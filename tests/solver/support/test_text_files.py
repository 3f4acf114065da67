import pytest

from solver.support.errors import InputError
from solver.support.text_files import read_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_is_the_same_however_it_was_saved(encoding, line_end, tmp_path):
    text = "# Kühler\nc = 1 + x²\n"
    (tmp_path / "case").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert read_text(tmp_path / "case") == text


def test_file_that_cannot_be_read_is_refused_with_the_cause(tmp_path):
    (tmp_path / "cut").write_bytes("format = 1".encode("utf-16")[:-1])
    for name, limit, cause in (
        ("none", 99, "no such file"),
        ("", 99, "folder"),
        ("cut", 9, "limit"),
        ("cut", 99, "cut short"),
    ):
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name, limit)

"""Movies, read back frame by frame."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from matplotlib import colormaps
from PIL import Image, ImageSequence

from edg_gui.cli import main
from edg_gui.export import open_any
from edg_gui.export.movie import save_movie
from edg_gui.export.movie.gif import write_gif
from edg_gui.export.movie.mp4 import find_ffmpeg, write_mp4
from edg_gui.export.movie.reels import reel_of
from edg_gui.model import BOARDS, Case, save_case
from edg_gui.model.keys import with_keys
from solver import InputError, MeshSpec, Method
from solver.support import Cancelled, silent

BARE = {"figure": {"colorbar": False, "pane_titles": False}, "view.edges": False, "movie.pixels": 120}
SQUARE = with_keys(Case(mesh=MeshSpec("quads", 1), method=Method("edg", 0)), {"problem.c": "1", **BARE})
CUBE = with_keys(SQUARE, {"mesh.kind": "hexahedra", "problem.exact": "y"})
SWEEP = with_keys(SQUARE, {"parameters.a": 1, "problem.exact": "a*x", "sweep.vary": "parameters.a"})


def frames_in(path):
    with Image.open(path) as movie:
        return [np.array(frame.convert("RGB"), dtype=int) for frame in ImageSequence.Iterator(movie)]


def viridis_at(frame):
    """Where on the colour map the middle of a frame is."""
    table = 255 * colormaps["viridis"](np.linspace(0, 1, 256))[:, :3]
    return np.linalg.norm(table - frame[len(frame) // 2, frame.shape[1] // 2], axis=1).argmin() / 255


def test_a_sweep_has_one_range_and_names_the_values_that_it_leaves_out(press, tmp_path):
    case = with_keys(SWEEP, {"sweep.values": [1, -1, 2, 4], "problem.c": "a"})
    (note,) = save_movie(case, tmp_path / "sweep.gif", press=press)
    assert note.startswith("a = -1: left out") and "positive" in note
    # u = a/2 in the middle, on a bar from 0 to 4.
    assert list(map(viridis_at, frames_in(tmp_path / "sweep.gif"))) == pytest.approx([1 / 8, 1 / 4, 1 / 2], abs=0.02)
    assert open_any(tmp_path / "sweep.gif") == case


def test_the_cut_moves_through_the_solid(press, tmp_path):
    camera = {"position": [0.5, -4, 0.5], "focus": [0.5, 0.5, 0.5], "up": [0, 0, 1], "scale": 0.6}
    case = with_keys(CUBE, {"movie": {"play": "cut", "frames": 3}, "view": {"camera": camera, "cut": "none"}})
    save_movie(case, tmp_path / "cut.gif", press=press)
    assert list(map(viridis_at, frames_in(tmp_path / "cut.gif"))) == pytest.approx([0.02, 0.49, 0.96], abs=0.06)


def test_a_turn_goes_once_round_and_nothing_is_clipped(press, tmp_path):
    save_movie(with_keys(CUBE, {"movie.frames": 4, "view.cut": "none"}), tmp_path / "turn.gif", press=press)
    frames = frames_in(tmp_path / "turn.gif")
    # A quarter turn leaves the outline of a cube where it was, and brings another side to the front.
    outlines = [(frame < 250).any(axis=2) for frame in frames]
    assert all((outline != outlines[0]).mean() < 0.02 for outline in outlines)
    assert not any(outline[[0, -1]].any() or outline[:, [0, -1]].any() for outline in outlines)
    assert viridis_at(frames[0]) < 0.15 and viridis_at(frames[2]) > 0.7


def test_a_flat_field_is_lifted_to_turn():
    reel = reel_of(with_keys(SWEEP, {"movie.play": "turn"}), [], [], silent)
    assert reel.count == 60 and not next(reel.pictures(silent))[1].scene.flat


def test_an_adaptive_run_refines_beside_its_whole_plot():
    corner = {"problem.exact": "r^(2/3)*sin(2*theta/3)", "mesh.domain.shape": "lshape", "mesh.n": 2, "adapt.steps": 2}
    reel = reel_of(BOARDS["adapted"].applied_to(with_keys(SQUARE, corner)), [], [], silent)
    captions, pictures = zip(*reel.pictures(silent), strict=True)
    assert len(captions) == 3 and captions[0] == "step 0: 3 cells"
    edges = [len(picture.scene.panes[0].layers[-1].elements) for picture in pictures]
    plots = [picture.scene.panes[1].plot for picture in pictures]
    assert edges[0] == 10 < edges[1] < edges[2] and len({plot.subject for plot in plots}) == 1
    assert plots[0].marked < plots[1].marked < plots[2].marked


def test_cancel_leaves_the_old_file_and_no_other(press, tmp_path):
    (tmp_path / "old.gif").write_text("old")

    def progress(stage, fraction):
        if stage == "Frame 2 of 3":
            raise Cancelled

    with pytest.raises(Cancelled):
        save_movie(with_keys(SWEEP, {"sweep.values": [1, 2, 3]}), tmp_path / "old.gif", progress=progress, press=press)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.gif", "old")]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o a.gif --play cut", "only a 3D mesh"),
        ("-o a.gif --play adapt", "no adaptive run"),
        ("-o a.gif --play sweep", "no sweep"),
        ("-o a.gif --play spin", "unknown play"),
        ("-o a.gif --frames 1", "--frames"),
        ("-o a.gif --field mesh", "nothing to turn"),
        ("-o a.gif --content line", "not a plot"),
        ("-o a.png --play turn", "ends in .gif"),
    ],
)
def test_a_movie_that_cannot_be_made_is_refused(tmp_path, monkeypatch, capsys, options, message):
    monkeypatch.chdir(tmp_path)
    save_case(SQUARE, "case.toml")
    assert main(["figure", "case.toml", *options.split()]) == 2
    assert message in capsys.readouterr().err and len(list(tmp_path.iterdir())) == 1


def noise(count, side):
    """Frames of 64 colours, in a border that is white or stands still."""
    for seed in range(count):
        pixels = np.full((side, side, 3), 255, np.uint8)
        pixels[4:] = np.random.default_rng(seed).integers(0, 4, (side - 4, side, 3)) * 80
        pixels[2:4] = (10, 200, 30)
        yield Image.fromarray(pixels)


def test_a_gif_has_its_frames_and_its_length_and_keeps_none_in_memory(tmp_path):
    write_gif(tmp_path / "a.gif", noise(3, 33), 1 / 3, None)
    np.testing.assert_array_equal(frames_in(tmp_path / "a.gif"), list(noise(3, 33)))
    with Image.open(tmp_path / "a.gif") as movie:
        assert movie.info["loop"] == 0 and sum(each.info["duration"] for each in ImageSequence.Iterator(movie)) == 1000
    with pytest.raises(InputError, match="holds no case"):
        open_any(tmp_path / "a.gif")
    tracemalloc.start()
    write_gif(tmp_path / "a.gif", noise(150, 64), 0.1, None)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < (tmp_path / "a.gif").stat().st_size


def test_an_mp4_has_the_colours_and_the_length_of_its_frames(tmp_path):
    colors = [(68, 1, 84), (253, 231, 37)]
    write_mp4(tmp_path / "a.mp4", (Image.new("RGB", (33, 21), color) for color in colors), 0.5)
    decode = [find_ffmpeg(), "-i", str(tmp_path / "a.mp4"), "-r", "10", "-f", "rawvideo", "-pix_fmt", "rgb24", "-"]
    frames = np.frombuffer(subprocess.run(decode, capture_output=True, check=True).stdout, np.uint8)
    np.testing.assert_allclose(frames.reshape(10, 22, 34, 3)[[0, -1], 8, 8], colors, atol=5)


def test_an_mp4_without_ffmpeg_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "imageio_ffmpeg", None)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="needs FFmpeg"):
        save_movie(CUBE, tmp_path / "a.mp4")

"""Drawing a figure in short turns, for a window that must answer in between. A turn ends at each `yield`."""

from collections.abc import Generator, Iterator

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text


def laid_out(artist: Artist) -> Iterator[None]:
    """Lay out the mathematics in it label by label. That takes most of the time, and matplotlib remembers it."""
    texts = artist.findobj(Text)  # which makes the ticks
    yield
    for text in texts:
        if text.get_visible() and "$" in text.get_text():
            text.get_window_extent()
            yield


def pixels_of(figure: Figure) -> Generator[None, None, tuple[bytes, int, int]]:
    """Its RGBA bytes, width and height. The `figure` must be on an Agg canvas."""
    assert isinstance(figure.canvas, FigureCanvasAgg)
    renderer = figure.canvas.get_renderer()
    for artist in (figure.patch, *figure.axes, *figure.legends, *figure.texts):
        yield from laid_out(artist)
        for part in _parts(artist):
            part.draw(renderer)
            yield
    pixels = renderer.buffer_rgba()
    return bytes(pixels), pixels.shape[1], pixels.shape[0]


def _parts(artist: Artist) -> Iterator[Artist]:
    """To be drawn one by one. Axes leave out their animated children, other than images."""
    children: list[Artist] = []
    if isinstance(artist, Axes) and artist.get_visible() and artist.axison and artist.get_frame_on():
        children = [child for child in artist.get_children() if child not in (artist.patch, *artist.images)]
    for child in children:
        child.set_animated(True)
    yield artist
    for child in sorted(children, key=Artist.get_zorder):
        child.set_animated(False)
        yield child

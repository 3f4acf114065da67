"""Drawing a figure in short turns, for a window that must answer in between. A turn ends at each `yield`."""

from collections.abc import Generator, Iterator

from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text


def laid_out(artist: Artist) -> Iterator[None]:
    """Lay out the mathematics in it label by label. That takes most of the time, and matplotlib remembers it."""
    for text in artist.findobj(Text):
        if text.get_visible() and "$" in text.get_text():
            text.get_window_extent()
            yield


def pixels_of(figure: Figure) -> Generator[None, None, tuple[bytes, int, int]]:
    """Its RGBA bytes, width and height. The `figure` must be on an Agg canvas."""
    assert isinstance(figure.canvas, FigureCanvasAgg)
    renderer = figure.canvas.get_renderer()
    for artist in (figure.patch, *figure.axes, *figure.legends, *figure.texts):
        yield from laid_out(artist)
        artist.draw(renderer)
        yield
    pixels = renderer.buffer_rgba()
    return bytes(pixels), pixels.shape[1], pixels.shape[0]

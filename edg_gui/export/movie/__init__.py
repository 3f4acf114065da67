"""Movies for talks: case → reel of figures → GIF or MP4, one frame at a time."""

from edg_gui.export.movie.reels import obstacle, played, staged
from edg_gui.export.movie.saving import movie_style, save_movie

__all__ = ["movie_style", "obstacle", "played", "save_movie", "staged"]

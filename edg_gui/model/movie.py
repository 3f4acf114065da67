"""What a case says of its movie."""

from dataclasses import dataclass

PLAYS = {"turn": "Turning", "cut": "The cut moving through", "adapt": "The adaptive run", "sweep": "The sweep"}
MOVIE_FORMATS = ("gif", "mp4")
MOVIE_FRAMES = (2, 3600)
MOVIE_SECONDS = (0.1, 600.0)
MOVIE_PIXELS = (64, 4096)


@dataclass(frozen=True, kw_only=True)
class MoviePlan:
    play: str | None = None  # the case's adaptive run or its sweep, or else a turn, when absent
    frames: int = 60  # of a turn or a cut. A run has one for each step or value
    seconds: float = 5.0
    pixels: int = 800  # across, unless the figure has fewer

"""What a press is given and what it gives back, as plain data, and the limits of a figure."""

from dataclasses import dataclass

from edg_gui.export.figure.charts import Chart
from edg_gui.export.figure.framing import Frame
from edg_gui.export.figure.sparsity import Pattern
from edg_gui.model import CONTENTS, FONTS, Camera, FigureStyle, Inset
from edg_gui.scene import Profile, Scene
from solver.support import InputError, unknown

MM_PER_INCH = 25.4
LENGTHS_MM = (20.0, 1000.0)
DPIS = (36, 2400)
FONT_SIZES = (4.0, 72.0)
LINE_WIDTHS = (0.05, 5.0)
_MOST_PIXELS, _LONGEST_SIDE = 80e6, 16_000

NO_OPENGL = (
    "a 3D or lifted view needs OpenGL 3.2, and none could be started. Install a graphics driver or Mesa (on Debian "
    "and Ubuntu: libegl1 and libgl1-mesa-dri). Flat 2D views and plots need no OpenGL."
)


@dataclass(frozen=True, eq=False)
class Picture:
    """All panes are seen through the `camera`, unless `cameras` has one for each, and whether it is parallel."""

    scene: Scene
    camera: Camera
    parallel: bool
    cameras: tuple[tuple[Camera, bool], ...] = ()
    frames: tuple[Frame | None, ...] = ()  # of each pane, where they are not to follow what is drawn
    insets: tuple[tuple[Inset, ...], ...] = ()  # of each pane


@dataclass(frozen=True, eq=False)
class Matrices:
    patterns: tuple[Pattern, ...]


Subject = Picture | Profile | Chart | Matrices


@dataclass(frozen=True, eq=False)
class Sheet:
    """A `subject` to be printed as a file of a `kind`, with a case inside if there is a `case_text`."""

    subject: Subject
    style: FigureStyle
    kind: str
    case_text: str | None = None

    @property
    def needs_opengl(self) -> bool:
        return isinstance(self.subject, Picture) and not all(pane.setting.flat for pane in self.subject.scene.panes)


@dataclass(frozen=True, eq=False)
class Print:
    """A finished file, its size in print, and `notes` on anything that it could not show."""

    data: bytes
    width_mm: float
    height_mm: float
    notes: tuple[str, ...]


def check_style(style: FigureStyle) -> None:
    for key, value, known in (("content", style.content, CONTENTS), ("font", style.font, FONTS)):
        if value not in known:
            raise InputError(unknown(key, value, known), f"figure.{key}")
    for key, number, (low, high), unit in (
        ("width_mm", style.width_mm, LENGTHS_MM, "mm"),
        ("height_mm", style.height_mm, LENGTHS_MM, "mm"),
        ("dpi", style.dpi, DPIS, "dpi"),
        ("font_size", style.font_size, FONT_SIZES, "pt"),
        ("line_width", style.line_width, LINE_WIDTHS, "pt"),
    ):
        if number is not None and not low <= number <= high:
            raise InputError(f"{number:g} {unit} is out of range. Use {low:g} to {high:g} {unit}.", f"figure.{key}")


def require_pixels(width: float, height: float) -> None:
    if width * height > _MOST_PIXELS or max(width, height) > _LONGEST_SIDE:
        limit = f"{_MOST_PIXELS / 1e6:.0f} million pixels and {_LONGEST_SIDE} a side"
        raise InputError(f"an image of {width:.0f} × {height:.0f} is past {limit}. Use a lower dpi.", "figure.dpi")

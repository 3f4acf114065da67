"""Labels from text that a user typed, and from several labels."""

from collections.abc import Iterable
from dataclasses import replace
from html import escape

from edg_gui.model import FigureStyle
from edg_gui.scene.fields import FIELDS
from edg_gui.scene.scales import difference_label
from edg_gui.scene.scene import DIFFERENCE, Label, Pane, Scene
from edg_gui.scene.tex import dollars, fault_in, for_mathtext


def typed_label(text: str, math: bool = False) -> Label:
    """`text` as it stands or, with `math`, with what is between dollar signs typeset."""
    line = "".join(letter if letter.isprintable() else " " for letter in text).strip()
    literal = Label(line, line.replace("$", r"\$"), escape(line))
    if not math or "$" not in line:
        return literal
    if not dollars(line):
        return typed_label(line.replace(r"\$", "$"))
    if fault := fault_in(tex := for_mathtext(line)):
        return replace(literal, fault=f"“{line[:60]}” stands as typed: {fault}.")
    return replace(literal, math=tex, typeset=True)


def bar_name(pane: Pane) -> str:
    """The key under which a figure's `labels` hold that of the pane's colour bar."""
    return pane.setting.field + ("_difference" if pane.shows == DIFFERENCE else "")


def bar_labels(scene: Scene) -> dict[str, str]:
    """By `bar_name`, the usual label of each bar that a figure of the scene, or of its difference, can have."""
    labels = {}
    for pane in scene.panes:
        if pane.scale is not None and not pane.scale.categories:
            name, label = pane.setting.field, FIELDS[pane.setting.field].label
            if pane.shows != DIFFERENCE:
                labels[name] = label.plain
            if pane.shows:
                labels[f"{name}_difference"] = difference_label(label).plain
    return labels


def relabelled(scene: Scene, style: FigureStyle) -> Scene:
    """With the labels that the user has given to colour bars."""

    def labelled(pane: Pane) -> Pane:
        if pane.scale is None or (text := style.labels.get(bar_name(pane))) is None:
            return pane
        return replace(pane, scale=replace(pane.scale, label=typed_label(text, style.math)))

    return replace(scene, panes=tuple(map(labelled, scene.panes))) if style.labels else scene


def faults_of(scene: Scene) -> list[str]:
    """Why titles, headings or labels could not be typeset."""
    bars = [pane.scale.label for pane in scene.panes if pane.scale]
    labels = [*(pane.title for pane in scene.panes), *scene.row_titles, *scene.column_titles, *bars]
    return list(dict.fromkeys(label.fault for label in labels if label.fault))


def joined(labels: Iterable[Label]) -> Label:
    parts = [label for label in labels if label.plain]
    plain, math, html = (", ".join(getattr(part, form) for part in parts) for form in ("plain", "math", "html"))
    return Label(plain, math, html, any(part.typeset for part in parts))

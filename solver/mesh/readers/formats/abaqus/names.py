"""The groups that an Abaqus model's sets, surfaces and materials become."""

from collections import defaultdict

import numpy as np

from solver.mesh.readers.formats.abaqus.cards import Card
from solver.mesh.readers.formats.abaqus.sets import Model, members_of
from solver.mesh.readers.formats.abaqus.surfaces import add_faces
from solver.mesh.readers.raw import some
from solver.support import Ints


def add_groups(model: Model) -> None:
    """A name is local to its instance. If several have it, each gives a group "instance.name"."""
    owners: dict[tuple[str, str], dict[str, Ints]] = defaultdict(dict)
    for (kind, scope, name), parts in model.sets.items():
        # Abaqus/CAE starts the names of its own sets with an underscore.
        if kind.endswith("surface") or not name.startswith("_"):
            owners[kind, name][scope] = np.concatenate(parts)
    shared = []
    for (kind, name), members in owners.items():
        title = model.spelling[f"surface {name}" if kind.endswith("surface") else name]
        local = {f"{model.instances.get(scope, scope)}.{title}": own for scope, own in members.items() if scope}
        groups = {title: members[""] if "" in members else np.concatenate(list(members.values()))}
        if len(members) == 1:
            model.raw.aliases |= dict.fromkeys(local, title)
        else:
            groups |= local
            shared += [title] * ("" not in members)
        for group, own in groups.items():
            if kind.endswith("surface") and name in model.unlisted:
                model.raw.beside_sides.add(group)
            if kind == "elset":
                model.raw.sets.append((group, own[own >= 0]))
            elif kind == "surface":
                model.raw.sets.append((group, add_faces(model, own)))
            else:
                model.raw.mark_points(group, own)
    if shared:
        model.raw.note(
            f"Several instances have a group {some(list(dict.fromkeys(shared)))}. "
            "That name selects all of them, and INSTANCE.NAME selects one."
        )


def add_materials(model: Model, cards: list[tuple[str, Card]]) -> None:
    """A section gives its elements a material. That is a region, and "material NAME" if a set has the name."""
    materials = defaultdict(list)
    titles: dict[str, str] = {}
    for scope, card in cards:
        if card.word.endswith("section") and card.name("material") and card.name("elset"):
            if ("elset", *model.split(card.name("elset"), scope)) not in model.sets:
                model.raw.note_left_out("a section of", [card.options["material"]], "its set is not defined")
                continue
            elements = members_of(model, "elset", scope, [card.name("elset")])
            materials[card.name("material")].append(elements[elements >= 0])
            titles.setdefault(card.name("material"), card.options["material"])
    dims = model.raw.dimensions()
    for name, parts in materials.items():
        elements = np.unique(np.concatenate(parts))
        elements = elements[dims[elements] == dims.max(initial=0)]
        alike = [members for title, members in model.raw.sets if title.lower() == name]
        if not alike:
            model.raw.sets.append((titles[name], elements))
        elif not np.array_equal(np.unique(np.concatenate(alike)), elements):
            model.raw.sets.append((f"material {titles[name]}", elements))

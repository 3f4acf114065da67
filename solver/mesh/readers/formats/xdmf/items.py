"""XDMF's XML: nodes that stand for others, and arrays in the text, in HDF5 or in binary files."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from solver.mesh.readers.formats.hdf5 import integers, open_hdf5
from solver.mesh.readers.parsing import Binary, cut_short, parse, xml_root
from solver.support import InputError, read_bytes

_MOST_NESTED = 50


def option(node: Element, *keys: str, default: str = "") -> str:
    """The first of `keys` that `node` has, in lower case."""
    return next((node.attrib[key] for key in keys if key in node.attrib), default).strip().lower()


class Document:
    def __init__(self, path: Path) -> None:
        self._folder, self._top = path.parent, Element("top")
        self.root = xml_root(read_bytes(path))
        self._top.append(self.root)
        self._arrays: dict[Element, np.ndarray] = {}

    def children(self, node: Element, tag: str) -> list[Element]:
        """With inclusions and references replaced by what they point to."""
        found = []
        for child in node:
            if child.tag.endswith("include"):
                if child.get("href"):
                    raise InputError(f"it includes the file {child.get('href')!r}, which is not read. Open that one.")
                found += self._find(child.get("xpointer", ""))
            else:
                found.append(child)
        return [self._referred(each) for each in found if each.tag == tag]

    def array(self, node: Element) -> np.ndarray:
        """The values of a DataItem, or of the first one in `node`."""
        items = [node] if node.tag == "DataItem" else self.children(node, "DataItem")
        if not items:
            raise InputError(f"a {node.tag} in it has no DataItem.")
        if items[0] not in self._arrays:
            self._arrays[items[0]] = self._values(items[0])
        return self._arrays[items[0]]

    def _referred(self, node: Element) -> Element:
        for _ in range(_MOST_NESTED):
            if not (target := node.get("Reference")):
                return node
            node = self._find((node.text or "") if target.upper() == "XML" else target)[0]
        raise InputError("its references form a loop.")

    def _find(self, pointer: str) -> list[Element]:
        path = re.sub(r"^xpointer\((.*)\)$", r"\1", pointer.strip())
        # ElementTree knows no `*[self::A or self::B]`.
        either = re.search(r"\*\[(self::\w+(?: or self::\w+)*)\]$", path)
        paths = [path[: either.start()] + tag for tag in re.findall(r"::(\w+)", either[1])] if either else [path]
        try:
            found = [node for each in paths for node in self._top.findall(f".{each}")]
        except (SyntaxError, KeyError, TypeError):
            found = []
        if not found:
            raise InputError(f"it points to {pointer.strip()[:80]!r}, which is not found in it.")
        return found

    def _values(self, item: Element) -> np.ndarray:
        kind, text = option(item, "ItemType", "Type", default="uniform"), (item.text or "").strip()
        if kind == "hyperslab":
            window, source = (self.array(each) for each in self.children(item, "DataItem"))
            starts, strides, counts = integers(window).reshape(3, -1)
            return source[tuple(map(slice, starts, starts + strides * counts, strides))]
        if kind in ("function", "coordinates", "collection", "tree"):
            raise InputError(f"it has a DataItem of the type {kind}, which is not read. Save it as .vtu in ParaView.")
        shape = integers(parse(option(item, "Dimensions"), "the dimensions of an array")).tolist()
        number, form = option(item, "NumberType", "DataType", default="float"), option(item, "Format", default="xml")
        if form == "hdf":
            name, _, inner = text.rpartition(":")
            with open_hdf5(self._beside(name), f"its data file {name}") as file:
                if inner not in file:
                    raise InputError(f"its data file {name} has no array {inner}: the two do not belong together.")
                values = np.asarray(file[inner])
            return values.reshape(shape) if shape and values.size == np.prod(shape) else values
        if form == "binary":
            order = ">" if option(item, "Endian") == "big" else "<"
            binary = Binary(read_bytes(self._beside(text)), order, text)
            binary.at = int(option(item, "Seek", default="0"))
            size = "1" if "char" in number else option(item, "Precision", default="4")
            values = binary.take(int(np.prod(shape)), {"f": "f", "u": "u"}.get(number[0], "i") + size)
        else:
            values = parse(text, "an array")
            values = values if number == "float" else integers(values)
        if shape and values.size != np.prod(shape):
            raise cut_short("an array")
        return values.reshape(shape or -1)

    def _beside(self, name: str) -> Path:
        """A file that was moved with this one is found under the last part of its path."""
        for path in (self._folder / name, self._folder / re.split(r"[\\/]", name)[-1]):
            if path.is_file():
                return path
        raise InputError(f"its data file {name} is not beside it. Put both files in one folder.")

"""Files in XML."""

from xml.etree import ElementTree

from solver.mesh.readers.parsing.numbers import mesh_text
from solver.support import InputError


def xml_root(data: bytes) -> ElementTree.Element:
    try:
        return ElementTree.fromstring(mesh_text(data).lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"its XML is not well formed ({error}): the file is damaged or cut short.") from None

"""XDMF: a mesh in XML, whose arrays may lie in other files."""

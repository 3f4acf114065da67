"""A module or a package for each format, which makes a `RawMesh` of a file. `choice` imports one when it is needed."""

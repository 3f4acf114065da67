"""Well-known formats that are not read, and how to convert each."""

_BY_GMSH = "Open it in Gmsh and save it as .msh"
TECPLOT_BINARY = "Tecplot's binary formats are not read. Write the data as text, or save them as .vtu in ParaView."

CONVERSIONS = {
    suffix: advice
    for suffixes, advice in {
        ".unv .uff": f"I-DEAS universal files are not read. {_BY_GMSH}, or export it from Salome as .med.",
        ".mph .mphtxt .mphbin": "COMSOL's files are not read. Export the mesh from COMSOL as a Nastran file (.nas).",
        ".cas.h5 .msh.h5": "Fluent's HDF5 files are not read. Enter /file/cff-files no in Fluent, and write a .cas.",
        ".plt .szplt": TECPLOT_BINARY,
        ".neu": f"Gambit's neutral files are not read. {_BY_GMSH}, or export it for Fluent.",
        ".cdb": "Ansys's archives are not read. Export the mesh from Workbench for Nastran, Abaqus or Fluent.",
        ".k .key .dyn": "LS-DYNA's files are not read. Export the mesh from LS-PrePost as a Nastran file.",
        ".ccm": "STAR-CCM+'s files are not read. Export the mesh as .cgns, or convert it with OpenFOAM's ccmToFoam.",
        ".vtm .pvd .vtkhdf .case .frd .p3d": (
            "this format is not read. Open it in ParaView, apply Merge Blocks and save the result as .vtu."
        ),
        ".gz .zip .bz2 .xz .7z": "it is compressed. Unpack it first.",
        ".hdf": "this may be a Salome study, which is not read. Export its mesh as .med.",
        ".h5": "an HDF5 file alone does not say where its mesh is. Open the .xdmf file that goes with it.",
        ".geo .step .stp .iges .igs .brep": "this is a geometry, not a mesh. Mesh it in Gmsh and save it as .msh.",
    }.items()
    for suffix in suffixes.split()
}

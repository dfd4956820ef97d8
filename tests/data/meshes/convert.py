#!/usr/bin/python3
"""Writes the Gmsh meshes of make.sh again in other formats, into converted/.

Needs meshio, h5py, netCDF4 and ParaView's VTK. A file is named after its source's first word.
"""

import os
from pathlib import Path

import h5py
import meshio
import netCDF4
import numpy as np
from vtkmodules.vtkIOExodus import vtkExodusIIWriter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter

HERE = Path(__file__).resolve().parent
# Exodus II's sides, and where it has each of VTK's nodes.
SIDES = {
    "triangle": [(0, 1), (1, 2), (2, 0)],
    "quad": [(0, 1), (1, 2), (2, 3), (3, 0)],
    "tetra": [(0, 1, 3), (1, 2, 3), (0, 3, 2), (0, 2, 1)],
    "wedge": [(0, 1, 4, 3), (1, 2, 5, 4), (0, 3, 5, 2), (0, 2, 1), (3, 4, 5)],
    "hexahedron": [(0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (0, 4, 7, 3), (0, 3, 2, 1),
                   (4, 5, 6, 7)]}
HEX = [*range(12), 16, 17, 18, 19, 12, 13, 14, 15, 26, 24, 25, 20, 21, 22, 23]
EXODUS_ORDER = {20: HEX[:20], 27: HEX, 15: [*range(9), 12, 13, 14, 9, 10, 11]}


def family(kind):
    return kind.rstrip("0123456789")


class Source:
    """Cells and facets as (type, nodes, tag), each once."""

    def __init__(self, name):
        mesh = meshio.read(HERE / name, "gmsh")
        flat = not mesh.points[:, 2].any()
        self.dim = 2 if flat else 3
        self.points = mesh.points
        self.names = {(dim, tag): name for name, (tag, dim) in mesh.field_data.items()}
        found = {}
        for block, tags in zip(mesh.cells, mesh.cell_data["gmsh:physical"]):
            for nodes, tag in zip(block.data, tags):
                found.setdefault(frozenset(nodes), (block.type, list(nodes), int(tag)))
        facet_kinds = ("line",) if flat else ("triangle", "quad")
        self.facets = [e for e in found.values() if family(e[0]) in facet_kinds]
        self.cells = [e for e in found.values() if family(e[0]) not in facet_kinds]

    def mesh(self, elements, array="gmsh:physical", width=3):
        kinds = list(dict.fromkeys(e[0] for e in elements))
        return meshio.Mesh(
            self.points[:, :width],
            [(k, np.array([e[1] for e in elements if e[0] == k])) for k in kinds],
            cell_data={array: [np.array([e[2] for e in elements if e[0] == k]) for k in kinds]})

    def whole(self):
        return self.mesh(self.cells + self.facets)

    def sides(self, cells):
        """For each face: its nodes, its tag or 0, and its (cell, side), counted from 1."""
        faces = {}
        for c, (kind, nodes, _) in enumerate(cells, 1):
            for s, side in enumerate(SIDES[family(kind)], 1):
                face = [nodes[i] for i in side]
                tag = next((f[2] for f in self.facets if set(face) <= set(f[1])), 0)
                faces.setdefault(frozenset(face), (face, tag, []))[2].append((c, s))
        return list(faces.values())


def write_by_vtk(source, name, *settings):
    source.whole().write(name)
    reader, writer = vtkXMLUnstructuredGridReader(), vtkXMLUnstructuredGridWriter()
    reader.SetFileName(name)
    reader.Update()
    writer.SetInputData(reader.GetOutput())
    writer.SetFileName(name)
    writer.SetBlockSize(256)
    for setting in settings:
        getattr(writer, setting)()
    writer.Write()


def write_exodus_by_vtk(source, name):
    mesh = source.mesh(source.cells, "ObjectId")
    mesh.cell_data["ObjectId"] = [tags.astype("i4") for tags in mesh.cell_data["ObjectId"]]
    mesh.write(name, "vtu")
    reader, writer = vtkXMLUnstructuredGridReader(), vtkExodusIIWriter()
    reader.SetFileName(name)
    reader.Update()
    writer.SetInputData(reader.GetOutput())
    writer.SetFileName(name)
    writer.SetStoreDoubles(1)
    writer.Write()


def write_xdmf_pair(source, stem):
    source.mesh(source.cells, "name_to_read", source.dim).write(f"{stem}.xdmf")
    facets = source.mesh(source.facets, "f")
    last = len(source.points) - 1  # the facets' points in another order
    meshio.Mesh(facets.points[::-1], [(b.type, last - b.data) for b in facets.cells],
                cell_data=facets.cell_data).write(f"{stem}_facets.xdmf")


def write_like_dolfinx(source, stem):
    with h5py.File(f"{stem}.h5", "w") as heavy:
        def item(path, values, kind=""):
            heavy[path] = values
            extents = " ".join(map(str, heavy[path].shape))
            return (f'<DataItem Dimensions="{extents}" {kind}Format="HDF">'
                    f"{stem}.h5:{path}</DataItem>")

        def topology(name, elements, kind):
            return (f'<Topology TopologyType="{kind}" NodesPerElement="{len(elements[0][1])}">\n'
                    + item(f"/{name}/topology", [e[1] for e in elements], 'NumberType="Int" ')
                    + "</Topology>\n")

        text = ('<?xml version="1.0"?>\n<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" []>\n'
                '<Xdmf Version="3.0" xmlns:xi="http://www.w3.org/2001/XInclude"><Domain>\n'
                '<Grid Name="mesh" GridType="Uniform">' + topology("mesh", source.cells, "Triangle")
                + '<Geometry GeometryType="XY">' + item("/mesh/geometry", source.points[:, :2])
                + "</Geometry></Grid>\n")
        for name, elements, kind in (("parts", source.cells, "Triangle"),
                                     ("sides", source.facets, "PolyLine")):
            text += (f'<Grid Name="{name}" GridType="Uniform">\n'
                     '<xi:include xpointer="xpointer(/Xdmf/Domain/Grid/Geometry)" />\n'
                     + topology(name, elements, kind)
                     + f'<Attribute Name="{name}" AttributeType="Scalar" Center="Cell">\n'
                     + item(f"/{name}/Values", [[e[2]] for e in elements])
                     + "</Attribute></Grid>\n")
    Path(f"{stem}.xdmf").write_text(text + "</Domain></Xdmf>\n")


def write_exodus(source, name, file_format="NETCDF4_CLASSIC"):
    with netCDF4.Dataset(name, "w", format=file_format) as file:
        def add(variable, kind, values, *dimensions):
            for dimension, size in zip(dimensions, np.shape(values)):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            file.createVariable(variable, kind, dimensions)[:] = values
            return file[variable]

        def add_labels(prefix, dimension, dim, tags):
            ids = [tag + 100 * tags[:i].count(tag) for i, tag in enumerate(tags)]  # each its own
            add(f"{prefix}_prop1", "i4", ids, dimension).setncattr("name", "ID")
            add(f"{prefix}_status", "i4", [1] * len(tags), dimension)
            names = np.array([source.names[dim, tag] for tag in tags], "S33")
            add(f"{prefix}_names", "S1", names.view("S1").reshape(-1, 33), dimension, "len_name")

        file.setncatts({"title": name, "version": np.float32(8), "api_version": np.float32(8),
                        "floating_point_word_size": np.int32(8), "file_size": np.int32(1)})
        for dimension, size in (("num_dim", source.dim), ("num_elem", len(source.cells)),
                                ("time_step", None)):
            file.createDimension(dimension, size)
        for axis, values in zip("xyz"[:source.dim], source.points.T):
            add(f"coord{axis}", "f8", values, "num_nodes")
        blocks = sorted({(e[2], e[0]) for e in source.cells})
        add_labels("eb", "num_el_blk", source.dim, [tag for tag, _ in blocks])
        cells = []
        for b, (tag, kind) in enumerate(blocks, 1):
            block = [e for e in source.cells if (e[2], e[0]) == (tag, kind)]
            cells += block
            nodes = np.array([e[1] for e in block]) + 1
            n = nodes.shape[1]
            kind_name = family(kind).upper().replace("AHEDRON", "") + str(n)
            add(f"connect{b}", "i4", nodes[:, EXODUS_ORDER.get(n, range(n))], f"num_el_in_blk{b}",
                f"num_nod_per_el{b}").elem_type = kind_name
        tags = sorted({e[2] for e in source.facets})
        add_labels("ss", "num_side_sets", source.dim - 1, tags)
        for s, tag in enumerate(tags, 1):
            pairs = np.array([sides[0] for _, own, sides in source.sides(cells) if own == tag])
            add(f"elem_ss{s}", "i4", pairs[:, 0], f"num_side_ss{s}")
            add(f"side_ss{s}", "i4", pairs[:, 1], f"num_side_ss{s}")


def write_fluent(source, name):
    cells = sorted(source.cells, key=lambda e: e[2])
    faces, n = source.sides(cells), len(source.points)
    lines = ['(0 "A mesh (of faces")', f"(2 {source.dim})", f"(10 (0 1 {n:x} 0 {source.dim}))",
             f"(12 (0 1 {len(cells):x} 0))", f"(13 (0 1 {len(faces):x} 0))",
             f"(10 (63 1 {n:x} 1 {source.dim})(",
             *(" ".join(f"{x:.16e}" for x in point[:source.dim]) for point in source.points), "))"]
    first = 1
    for tag in sorted({face[1] for face in faces}):
        zone = [face for face in faces if face[1] == tag]
        lines.append(f"(13 ({tag + 10:x} {first:x} {first + len(zone) - 1:x} {3 if tag else 2} 0)(")
        for nodes, _, sides in zone:
            numbers = [len(nodes), *(i + 1 for i in nodes), *([c for c, _ in sides] + [0])[:2]]
            lines.append(" ".join(f"{i:x}" for i in numbers))
        zone_name = source.names.get((source.dim - 1, tag), "rest")
        lines += ["))", f"(45 ({tag + 10} wall {zone_name})())"]
        first += len(zone)
    for tag in sorted({e[2] for e in cells}):
        ids = [c for c, e in enumerate(cells, 1) if e[2] == tag]
        lines += [f"(12 ({tag:x} {ids[0]:x} {ids[-1]:x} 1 0))",
                  f"(39 ({tag} fluid {source.names[source.dim, tag]} 1)(\n))"]
    Path(name).write_text("\n".join(lines) + "\n")


def main():
    (HERE / "converted").mkdir(exist_ok=True)
    os.chdir(HERE / "converted")
    quad4, quad9, triangle3, tet4, tet10, prism6, hex20, hex27 = map(Source, (
        "quad4-v22.msh", "quad9-v22-binary.msh", "triangle3-v22.msh", "tet4-v41.msh",
        "tet10-v41-binary.msh", "prism6-v22.msh", "hex20-v22.msh", "hex27-v41-binary.msh"))
    quad4.whole().write("quad4-ascii.vtu", binary=False)
    quad9.whole().write("quad9-base64.vtu", compression=None)
    hex27.whole().write("hex27-zlib.vtu")
    write_by_vtk(tet10, "tet10-raw-zlib.vtu", "EncodeAppendedDataOff", "SetHeaderTypeToUInt64")
    write_by_vtk(prism6, "prism6-appended.vtu", "SetByteOrderToBigEndian",
                 "SetCompressorTypeToNone")
    write_xdmf_pair(quad4, "quad4-pair")
    write_like_dolfinx(triangle3, "triangle3-dolfinx")
    prism6.whole().write("prism6-mixed.xdmf", data_format="XML")
    for stem, source in (("triangle3", triangle3), ("tet4", tet4), ("prism6", prism6),
                         ("hex27", hex27)):
        write_exodus(source, f"{stem}.exo")
    write_exodus(quad4, "quad4-classic.exo", "NETCDF3_64BIT_OFFSET")
    write_exodus(prism6, "prism6-cdf1.exo", "NETCDF3_CLASSIC")
    write_exodus(tet10, "tet10-cdf5.exo", "NETCDF3_64BIT_DATA")
    hex20.mesh(hex20.cells).write("hex20-meshio.exo")
    write_exodus_by_vtk(hex20, "hex20-vtk.exo")
    for stem, source in (("quad4", quad4), ("triangle3", triangle3), ("tet4", tet4),
                         ("prism6", prism6)):
        write_fluent(source, f"{stem}-fluent.msh")
    tet4.mesh(tet4.cells).write("tet4-meshio-fluent.msh", "ansys", binary=False)


if __name__ == "__main__":
    main()

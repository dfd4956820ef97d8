"""Small structured Gmsh meshes, and cases on them."""

import itertools
from pathlib import Path

CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
ELEMENT_TYPES = {2: 1, 4: 3, 8: 5}  # Gmsh's, by the number of vertices


def box_mesh(counts, place=lambda *x: x, region=lambda *x: "box", apart=None,
             boundary=lambda name, *x: name):
    """The unit box with these numbers of cells, its vertices moved to place(x, y[, z]).

    region() names a cell by its centre in the unit box, or leaves it out with None. The box's faces
    are the boundaries x0, x1, y0, ..., and the faces of cells that are left out are `hole`.
    Those of the region `apart` are x0_REGION and so on.
    boundary() may rename a face, given that name and the centre of its cell.
    Vertices that land on one place merge, so that a box can close to a ring.
    """
    dim = len(counts)
    corners = [corner[:dim] for corner in CORNERS[:2**dim]]
    numbers, points, groups, elements = {}, [], {}, []

    def vertex(cell, corner):
        point = [*place(*((i + c) / n for i, c, n in zip(cell, corner, counts))), 0][:3]
        key = tuple(round(x, 10) for x in point)
        if key not in numbers:
            points.append(point)
            numbers[key] = len(points)
        return numbers[key]

    faces = {}
    for cell in itertools.product(*map(range, counts)):
        center = [(i + 0.5) / n for i, n in zip(cell, counts)]
        name = region(*center)
        if name is None:
            continue
        elements.append((dim, name, [vertex(cell, corner) for corner in corners]))
        for axis, side in itertools.product(range(dim), (0, 1)):
            face = [vertex(cell, (*c[:axis], side, *c[axis:dim - 1]))
                    for c in corners[:len(corners) // 2]]
            outer = cell[axis] == side * (counts[axis] - 1)
            group = f"{'xyz'[axis]}{side}" if outer else "hole"
            group += f"_{name}" if name == apart else ""
            if not faces.pop(frozenset(face), None):
                faces[frozenset(face)] = (dim - 1, boundary(group, *center), face)
    lines = []
    for number, (element_dim, name, vertices) in enumerate([*elements, *faces.values()], 1):
        tag = groups.setdefault((element_dim, name), len(groups) + 1)
        lines.append(" ".join(map(str, [number, ELEMENT_TYPES[len(vertices)], 2, tag, tag,
                                        *vertices])))
    sections = {
        "PhysicalNames": [f'{d} {tag} "{name}"' for (d, name), tag in groups.items()],
        "Nodes": [f"{i} {x!r} {y!r} {z!r}" for i, (x, y, z) in enumerate(points, 1)],
        "Elements": lines,
    }
    return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
        "\n".join([f"${name}", str(len(rows)), *rows, f"$End{name}\n"])
        for name, rows in sections.items())


def write_case(folder, mesh, sections):
    """Writes a mesh's text and a case of {section: {key: value}}; a tuple is a vector."""
    (Path(folder) / "mesh.msh").write_text(mesh)
    lines = ["[mesh]", "file = mesh.msh"]
    for name, keys in sections.items():
        lines.append(f"[{name}]")
        lines += [f"{key} = {', '.join(map(str, value)) if isinstance(value, tuple) else value}"
                  for key, value in keys.items()]
    path = Path(folder) / "input.ini"
    path.write_text("\n".join(lines) + "\n")
    return path


def block_in_a_channel():
    """Mesh and sections of a 3D case like Richter's block, with only twelve cells."""
    mesh = box_mesh((3, 2, 2), lambda x, y, z: (0.6 * x, 0.4 * y, 0.4 * z),
                    lambda x, y, z: "block" if x == 0.5 and max(y, z) < 0.5 else "water")
    return mesh, {
        "fluid": {"regions": "water", "density": 1000, "kinematic_viscosity": 4e-3},
        "solid": {"regions": "block", "density": 1000, "shear_modulus": 5e5, "poisson_ratio": 0.4},
        "boundary x0": {"type": "velocity", "value": ("5*y*(0.4-y)*(1-z^2/0.16)", 0, 0)},
        "boundary x1": {"type": "outflow"}, "boundary z0": {"type": "symmetry"},
        "boundary default": {"type": "wall"}}

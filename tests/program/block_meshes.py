"""Gmsh files of rectangular cells, with holes and with walls of no thickness."""

import itertools

import numpy as np


def block_mesh(path, xs, ys, is_fluid=lambda x, y: True, is_cut=lambda x, y: False,
               name_of=lambda x, y: None, move=lambda x, y: (x, y)):
    """Writes the cells between the lines xs and ys whose centres are fluid, and returns the key.

    The edges whose centres are cut form the group "screen". The function name_of may name the other
    faces of the boundary by their centres, and move distorts the finished mesh.
    """
    def centre(*corners):
        return np.mean([(xs[i], ys[j]) for i, j in corners], axis=0)

    cells = [[(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
             for j in range(len(ys) - 1) for i in range(len(xs) - 1)]
    cells = [corners for corners in cells if is_fluid(*centre(*corners))]
    edges = {}
    for number, corners in enumerate(cells):
        for ends in zip(corners, corners[1:] + corners[:1]):
            edges.setdefault(frozenset(ends), []).append(number)

    # Cells share a corner only if a chain of uncut edges joins them.
    leaders = {}

    def leader(corner):
        return leader(leaders[corner]) if corner in leaders else corner

    for ends, sides in edges.items():
        if len(sides) == 2 and not is_cut(*centre(*ends)):
            for end in ends:
                first, second = (leader((side, end)) for side in sides)
                if first != second:
                    leaders[second] = first
    nodes = {}

    def tags(cell, corners):
        return " ".join(str(nodes.setdefault(leader((cell, corner)), len(nodes) + 1))
                        for corner in corners)

    groups = {}
    elements = [f"3 2 99 1 {tags(number, corners)}" for number, corners in enumerate(cells)]
    for ends, sides in edges.items():
        name = (name_of(*centre(*ends)) if len(sides) == 1
                else "screen" if is_cut(*centre(*ends)) else None)
        for side in sides if name else []:
            group = groups.setdefault(name, len(groups) + 1)
            elements.append(f"1 2 {group} {group} {tags(side, ends)}")

    def section(name, lines):
        return [f"${name}", str(len(lines)), *lines, f"$End{name}"]

    places = ["{} {!r} {!r} 0".format(tag, *map(float, move(xs[i], ys[j])))
              for (_, (i, j)), tag in nodes.items()]
    path.write_text("\n".join(itertools.chain(
        ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"],
        section("PhysicalNames",
                [f'1 {tag} "{name}"' for name, tag in groups.items()] + ['2 99 "fluid"']),
        section("Nodes", places),
        section("Elements", [f"{i + 1} {line}" for i, line in enumerate(elements)]), [""])))
    return f"Mesh/File={path}"


def lines(first, last, cells):
    return np.linspace(first, last, cells + 1)

"""Small frames that twist, and other ways of writing the same frame."""

import copy
from itertools import product

import numpy as np

from tests.frames.describing import ALL, Solved

E = 3e7
FLAT = {"type": "table", "points": [[0, 0.5], [20, 0.5]]}
GROUND_B = {"type": "en1998", "spectrum_type": 1, "ground": "B", "ag_g": 0.24}


def square(inertia, torsion=1e-9):
    own = {"area": 50, "inertia_y": inertia, "inertia_z": inertia, "torsion_constant": torsion}
    return {"type": "elastic", "modulus": E, "shear_modulus": E / 2.4, **own}


def table_on_legs(inertias=(2e-3, 2e-3), size=(8, 12), mass=60, rotary_inertia=900, height=3):
    """A rigid floor on four cantilevers, with its mass at a bare node. `inertias` are of its two rows of legs."""
    corners = {f"{i}{j}": (i * size[0], j * size[1]) for i, j in product((0, 1), (0, 1))}
    nodes = {f"{level}{name}": [x, y, z] for name, (x, y) in corners.items() for level, z in (("b", 0), ("t", height))}
    return {
        **{"name": "m", "type": "frame", "nodes": nodes | {"centre": [size[0] / 2, size[1] / 2, height]}},
        "sections": {str(side): square(inertia) for side, inertia in enumerate(inertias)},
        "members": [{"name": name, "nodes": [f"b{name}", f"t{name}"], "section": name[1]} for name in corners],
        "supports": [{"node": f"b{name}", "fix": ALL} for name in corners],
        "masses": {"centre": mass},
        "floors": [
            {"nodes": [*(f"t{name}" for name in corners), "centre"], "rigid": True, "rotary_inertia": rotary_inertia}
        ],
    }


def irregular(seed, rigid):
    """Three storeys of uneven columns and masses, with a setback at the top and one column on a step."""
    random = np.random.RandomState(seed)
    xs, ys, zs = (np.cumsum([0, *random.uniform(3, 6, count)]).tolist() for count in (2, 1, 3))
    grid = [at for at in product(range(3), range(2), range(4)) if at[0] < 2 or at[2] < 3]
    name = "n{}{}{}".format
    nodes = {name(*at): [xs[at[0]], ys[at[1]], zs[at[2]]] for at in grid}
    nodes[name(2, 1, 0)][2] = 1.2
    members = [
        {"name": name(*at) + name(*other), "nodes": [name(*at), name(*other)], "section": str(random.randint(3))}
        for at, other in product(grid, grid)
        if at < other and np.abs(np.subtract(at, other)).sum() == 1 and other[2]
    ]
    floors = [[name(*at) for at in grid if at[2] == level] for level in (1, 2, 3)]
    masses = {node: random.uniform(4, 20) for floor in floors for node in floor}
    return {
        **{"name": "m", "type": "frame", "nodes": nodes, "members": members, "masses": masses},
        "sections": {str(at): square(inertia, 1e-3) | {"area": 0.2} for at, inertia in enumerate((1e-3, 2e-3, 6e-3))},
        "supports": [{"node": name(*at), "fix": ALL} for at in grid if not at[2]],
        "loads": {"G": {"nodes": {node: [0, 0, -10 * mass] for node, mass in masses.items()}}},
        "gravity": {"G": 1},
        "floors": [{"nodes": floor, "rigid": rigid} for floor in floors],
    }


def placed(model, place):
    return model | {"nodes": {name: list(place(*at)) for name, at in model["nodes"].items()}}


def mirrored(model):
    return placed(model, lambda x, y, z: (x, -y, z))


def turned(model):
    """What lay along x lies along y."""
    return placed(model, lambda x, y, z: (-y, x, z))


def moved(model):
    return placed(model, lambda x, y, z: (x + 40, y - 17, z + 5))


def reordered(model):
    """The support on the step comes first."""
    return model | {
        "nodes": dict(reversed(model["nodes"].items())),
        "members": [member | {"nodes": member["nodes"][::-1]} for member in model["members"][::-1]],
        "supports": model["supports"][::-1],
        "floors": [floor | {"nodes": floor["nodes"][::-1]} for floor in model["floors"]],
    }


def divided(model):
    """Without P-Δ this is the same structure."""
    model, halves = copy.deepcopy(model), []
    for member in model["members"]:
        middle, (start, end) = f"mid {member['name']}", member["nodes"]
        model["nodes"][middle] = np.mean([model["nodes"][start], model["nodes"][end]], axis=0).tolist()
        halves += [member | {"name": f"{middle} {node}", "nodes": [node, middle]} for node in (start, end)]
    return model | {"members": halves}


def without_p_delta(model):
    return model | {"members": [member | {"p_delta": False} for member in model["members"]]}


def under(spectrum, model, **analysis):
    return Solved({"type": "response_spectrum", "spectrum": spectrum, **analysis}, model)


def warnings_of(solved):
    return "\n".join(solved.job.analysis.warnings(solved.job.models, []))

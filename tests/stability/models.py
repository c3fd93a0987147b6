"""Steel and timber frames, and the ways of writing one down again."""

import copy

import numpy as np

import shakeq

E = 210e6
MATERIALS = {
    "steel": {"type": "steel", "yield_strength": 275e3},
    "pine": {"type": "timber", "modulus": 1e7, "density": 0.5},
}
PINNED, FIXED, ALL = ["ux", "uz"], ["ux", "uz", "ry"], ["ux", "uy", "uz", "rx", "ry", "rz"]


def rolled(profile):
    return {"type": "rolled", "profile": profile, "material": "steel", "elastic": True}


def sawn(width, depth):
    return {"type": "rectangle", "material": "pine", "width": width, "depth": depth}


def frame(nodes, members, supports, loads, sections, plane="xz", **fields):
    """A member is named by its nodes' letters, and has a section's name or its fields."""
    return {
        **{"name": "m", "type": "frame", "plane": plane, "materials": MATERIALS, "sections": sections, "nodes": nodes},
        "members": [
            {"name": name, "nodes": list(name), **({"section": own} if isinstance(own, str) else own)}
            for name, own in members.items()
        ],
        "supports": [{"node": node, "fix": held} for node, held in supports.items()],
        "loads": loads,
        **fields,
    }


def solve(model, checks=(), kind="static", **analysis):
    analysis = {"type": kind, "combinations": {"ULS": dict.fromkeys(model["loads"], 1)}, **analysis}
    return shakeq.solve({"analysis": analysis, "models": [model], "checks": list(checks)})


def worst(result):
    """The highest utilisation of each check."""
    return result.tables["checks"].groupby("check").utilisation.max().dropna()


def verdict(result):
    return result.tables["worst_by_code"].verdict[0]


def _z_axis(model, member):
    start, end = (np.array(model["nodes"][node], dtype=float) for node in member["nodes"])
    return member.get("z_axis") or ([1, 0, 0] if np.allclose(start[:2], end[:2]) else [0, 0, 1])


def mapped(model, matrix, shift=(0, 0, 0)):
    """Mirrored, or turned about z, and moved."""
    new, matrix = copy.deepcopy(model), np.array(matrix, dtype=float)
    new["nodes"] = {node: (matrix @ place + shift).tolist() for node, place in model["nodes"].items()}
    for member in new["members"]:
        member["z_axis"] = (matrix @ _z_axis(model, member)).tolist()
    for case in new["loads"].values():
        for part in ("nodes", "members"):
            case[part] = {name: (matrix @ load).tolist() for name, load in case.get(part, {}).items()}
    axes = dict(zip("xyz", ("xyz"[at] for at in np.abs(matrix).argmax(axis=0)), strict=True))
    for support in new["supports"]:
        support["fix"] = [each[0] + axes[each[1]] for each in support["fix"]]
    return new


def shuffled(model, random):
    """Renamed and reordered, with some members running the other way."""
    new = copy.deepcopy(model)
    nodes = {str(old): f"N{at}" for at, old in enumerate(random.permutation(list(model["nodes"])))}
    names = {
        each["name"]: f"M{at}"
        for each, at in zip(model["members"], random.permutation(len(model["members"])), strict=True)
    }
    new["nodes"] = {name: model["nodes"][old] for old, name in nodes.items()}
    for member in new["members"]:
        member["name"], member["nodes"] = names[member["name"]], [nodes[node] for node in member["nodes"]]
        if random.random() < 0.5:
            member["nodes"].reverse()
    new["members"].sort(key=lambda member: member["name"])
    new["supports"] = [each | {"node": nodes[each["node"]]} for each in new["supports"][::-1]]
    for case in new["loads"].values():
        for part, renamed in (("nodes", nodes), ("members", names)):
            case[part] = {renamed[name]: load for name, load in case.get(part, {}).items()}
    return new


def divided(model, random):
    """Each beam in up to three uneven pieces."""
    new = copy.deepcopy(model) | {"members": []}
    for member in model["members"]:
        count = 0 if member.get("type") == "truss" else random.integers(0, 3)
        start, end = (np.array(model["nodes"][node], dtype=float) for node in member["nodes"])
        inner = {
            f"{member['name']}/{at}": start + (end - start) * (at + random.uniform(0.2, 0.8)) / count
            for at in range(count)
        }
        new["nodes"] |= {name: place.tolist() for name, place in inner.items()}
        chain = [member["nodes"][0], *inner, member["nodes"][1]]
        pieces = [member | {"name": f"{member['name']} {at}", "nodes": chain[at : at + 2]} for at in range(count + 1)]
        for at, piece in enumerate(pieces if "releases" in member else ()):
            piece["releases"] = {
                end: own for end, own in member["releases"].items() if at == {"start": 0, "end": count}[end]
            }
        new["members"] += pieces
        for case in new["loads"].values():
            if load := case.get("members", {}).pop(member["name"], None):
                case["members"] |= {piece["name"]: load for piece in pieces}
    return new

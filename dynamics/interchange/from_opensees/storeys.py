"""A chain of springs as a `storeys` model, which can stand on any foundation."""

import math
from collections import defaultdict
from itertools import pairwise

from dynamics.interchange.from_opensees.laws import Laws
from dynamics.interchange.from_opensees.materials import Entry
from dynamics.models.damping import Damping
from records.units import G


def _chain(frame: Entry) -> list[str] | None:
    """Its nodes from the ground up, if it is nothing but masses on springs along x."""
    nodes = sorted(frame["nodes"], key=lambda node: frame["nodes"][node][2])
    held = {each["node"] for each in frame["supports"] if "ux" in each.get("fix", ["ux"])}
    is_plain = frame.get("plane") and not frame.keys() & {"members", "constraints", "loads"} and held == {nodes[0]}
    is_whole = [floor["nodes"] for floor in frame.get("floors", ())] == [[node] for node in nodes[1:]]
    is_massed = all(
        "ux" in mass if isinstance(mass := frame.get("masses", {}).get(node, {}), dict) else mass for node in nodes[1:]
    )
    has_groups = any("nodes" in group for group in frame.get("damping", {}).get("groups", ()))
    return nodes if is_plain and is_whole and is_massed and not has_groups else None


def _springs(frame: Entry, nodes: list[str], laws: Laws) -> list[list[Entry]] | None:
    """The links of each storey."""
    storeys: list[list[Entry]] = [[] for _ in nodes[1:]]
    for link in frame["links"]:
        first, second = map(nodes.index, link["nodes"])
        is_upwards = second - first == 1 or (first - second == 1 and "ux" in link and laws.is_even(link["ux"]))
        if link.keys() != {"name", "nodes", "ux"} or not is_upwards:
            return None
        storeys[min(first, second)].append(link)
    return storeys


def _fields(names: list[str], laws: Laws, number: int) -> Entry:
    if len(names) > 1:
        return {"law": laws.add(f"storey {number}", {"type": "parallel", "laws": names})}
    entry = laws.entries[names[0]]
    if stiffness := laws.linear(names[0]):
        return {"stiffness": stiffness}
    if entry["type"] == "bilinear" and laws.is_even(names[0]):
        return {
            "stiffness": entry["stiffness"],
            "yield_shear": entry["strength"],
            "hardening": entry.get("hardening", 0.0),
        }
    return {"law": names[0]}


def _p_delta(links: list[Entry], laws: Laws, stiffness: float) -> Entry | None:
    """The link whose negative stiffness is this."""
    negative = (link for link in links if laws.entries[link["ux"]]["type"] == "negative_stiffness")
    return next(
        (link for link in negative if math.isclose(laws.entries[link["ux"]]["stiffness"], stiffness, rel_tol=1e-9)),
        None,
    )


def as_storeys(frame: Entry, laws: Laws) -> Entry | None:
    """None unless it would behave exactly as the frame does."""
    if not (nodes := _chain(frame)) or not (springs := _springs(frame, nodes, laws)):
        return None
    masses = [mass["ux"] if isinstance(mass := frame["masses"][node], dict) else mass for node in nodes[1:]]
    heights = [round(frame["nodes"][top][2] - frame["nodes"][bottom][2], 9) for bottom, top in pairwise(nodes)]
    leaning = [_p_delta(links, laws, G * math.fsum(masses[at:]) / heights[at]) for at, links in enumerate(springs)]
    damping, storeys, groups = Damping.model_validate(frame.get("damping", {})), [], defaultdict(list)
    damped = damping.by_name("links", [link["name"] for link in frame["links"]])
    for number, (links, height, mass) in enumerate(zip(springs, heights, masses, strict=True), 1):
        kept = [link for link in links if not (all(leaning) and link in leaning)]
        if len(shares := {damped[link["name"]] for link in kept if laws.at_rest(link["ux"])}) != 1:
            return None
        groups[shares.pop()].append(number)
        storeys.append({"height": height, "mass": mass} | _fields([link["ux"] for link in kept], laws, number))
    entry = {field: value for field, value in frame.get("damping", {}).items() if field != "groups"}
    if listed := [
        {"storeys": numbers, "factor": factor, "stiffness": kind}
        for (factor, kind), numbers in groups.items()
        if damping.coefficients and damping.coefficients.stiffness and (factor, kind) != (1, damping.stiffness)
    ]:
        entry["groups"] = listed
    used = laws.used({each["law"] for each in storeys if "law" in each})
    fields = {"damping": entry, "laws": used, "storeys": storeys}
    return {"name": frame["name"], "type": "storeys", "p_delta": all(leaning)} | {
        field: value for field, value in fields.items() if value
    }

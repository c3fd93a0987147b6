"""The panels between a building's columns, and those that its rules select."""

from collections.abc import Iterator, Sequence
from itertools import product
from string import ascii_uppercase
from typing import NamedTuple

from dynamics.grid import ByBay
from dynamics.models.building.plan import Edge, Plan, edge_label, end_of, label
from dynamics.schema import Fault, unknown


class Bay(NamedTuple):
    edge: Edge
    position: str  # as with its beams, those of a plane frame are interior

    @property
    def start(self) -> str:
        return label(self.edge[0])

    @property
    def end(self) -> str:
        return label(end_of(self.edge))

    @property
    def along(self) -> str:
        return "xy"[self.edge[1]]

    @property
    def line(self) -> str:
        (i, j), axis = self.edge
        return ascii_uppercase[i] if axis else str(j + 1)

    @property
    def names(self) -> tuple[str, str]:
        return edge_label(self.edge), f"{self.end}-{self.start}"

    def rising_inwards(self, plan: Plan) -> tuple[str, str]:
        """The foot and the head of the diagonal that keeps a symmetric building so."""
        axis = self.edge[1]
        middle = plan.place(self.edge[0], 0)[axis] + plan.length(self.edge) / 2
        return (self.end, self.start) if middle > plan.middle(axis) + 1e-6 else (self.start, self.end)


def _bays(plan: Plan, storey: int) -> Iterator[Bay]:
    """Those with a column on each side, and a floor or the ground above and below."""
    for edge in plan.edges:
        has_columns = plan.has_column(edge[0], storey) and plan.has_column(end_of(edge), storey)
        if has_columns and plan.borders_a_floor(edge, storey) and plan.borders_a_floor(edge, storey - 1):
            yield Bay(edge, plan.edge_position(edge, storey))


def _selects(rule: ByBay, bay: Bay) -> bool:
    return (
        rule.position in (None, bay.position)
        and rule.along in (None, bay.along)
        and (not rule.lines or bay.line in rule.lines)
        and (not rule.bays or any(name in rule.bays for name in bay.names))
    )


def _faults(plan: Plan, rule: ByBay) -> Iterator[Fault]:
    if rule.storeys and not rule.storeys[0] <= rule.storeys[1] <= len(plan.storeys):
        yield Fault(("storeys",), f"must be [first, last], up to {len(plan.storeys)}")
        return
    bays = [Bay(edge, "") for edge in plan.edges]
    lines, names = dict.fromkeys(bay.line for bay in bays), {name for bay in bays for name in bay.names}
    faults = [unknown(("lines",), "grid line with bays", line, lines) for line in rule.lines if line not in lines]
    faults += [
        Fault(("bays",), f"there is no bay {name!r}; name two neighbouring grid points, as in A1-B1")
        for name in rule.bays
        if name not in names
    ]
    yield from faults
    standing = (bay for storey in filter(rule.covers, plan.storeys) for bay in _bays(plan, storey))
    if not (faults or any(_selects(rule, bay) for bay in standing)):
        plane = "; a plane frame has only interior bays along x" if plan.is_plane else ""
        yield Fault((), f"selects no bay; check position, along, lines and bays against each other{plane}")


def bay_rule_faults(plan: Plan, field: str, rules: Sequence[ByBay]) -> Iterator[Fault]:
    for index, rule in enumerate(rules):
        yield from (fault.under(field, index) for fault in _faults(plan, rule))


def selected_bays(plan: Plan, rules: Sequence[ByBay]) -> Iterator[tuple[int, Bay, int]]:
    """Each storey and bay, with the last of the rules that select it."""
    bays = (Bay(edge, position) for edge, position in product(plan.edges, ("interior", "perimeter")) if rules)
    by_bay = {bay: [at for at, rule in enumerate(rules) if _selects(rule, bay)] for bay in bays}
    for storey in plan.storeys if rules else ():
        for bay in _bays(plan, storey):
            if covering := [at for at in by_bay[bay] if rules[at].covers(storey)]:
                yield storey, bay, covering[-1]

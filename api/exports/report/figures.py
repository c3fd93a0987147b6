"""The model and the charts as pictures, for the report. Matplotlib is slow to import, so this module is too."""

import io
import math
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from api.exports.report.blocks import Drawing, figure
from dynamics.arrays import Floats
from dynamics.models.scene import DrawnMember, Scene
from workers.tables.charts import Chart

CHART_INCHES, MODEL_INCHES = (3.5, 2.55), (7.0, 4.4)
_DOTS_AN_INCH = 200
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", "-.", ":")
_SECTIONS = ("#7fa3c0", "#e0b070", "#6cbf9f", "#d59ab9", "#b4c46a", "#9d9bd6", "#c98f78", "#8fd0dc")
_STYLE = {
    "text.parse_math": False,
    "font.size": 7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 8,
}
_LIGHT = np.array([-0.35, 0.6, 0.72])
_MOST_SOLID, _MOST_IN_A_LEGEND, _LONGEST_NAME = 1500, 8, 34
_MARKERS = {"fixed": "s", "pinned": "^", "roller": "o", "isolator": "X", "footing": "s"}


@contextmanager
def _picture(inches: tuple[float, float], file: io.BytesIO) -> Iterator[Figure]:
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # of a letter that the font lacks, or a name too long to fit
        yield (made := Figure(figsize=inches, dpi=_DOTS_AN_INCH, layout="constrained"))
        made.savefig(file, format="png")


def _short(name: object) -> str:
    text = " ".join(str(name).split())
    return text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 9]}…{text[-8:]}"


def _bars(axes: Axes, chart: Chart) -> list[Any]:
    names, width = list(dict.fromkeys(x for series in chart.series for x in series.x)), 0.7 / len(chart.series)
    drawn = []
    for at, series in enumerate(chart.series):
        places = [names.index(x) + (at + 0.5) * width - 0.35 for x in series.x]
        colours = [_COLOURS[(at if len(chart.series) > 1 else place) % len(_COLOURS)] for place in range(len(places))]
        drawn.append(axes.bar(places, series.y, width, color=colours, alpha=0.6 if chart.dots else 1))
        if len(names) * len(chart.series) <= 8:
            for place, value in zip(places, series.y, strict=True):
                axes.annotate(figure(float(value), 3), (place, 0 if chart.dots else value), ha="center", va="bottom")
    for dots in chart.dots:
        axes.plot(
            [names.index(x) for x in dots.x if x in names],
            [y for x, y in zip(dots.x, dots.y, strict=True) if x in names],
            "o",
            color="#1b2026",
            markersize=2.2,
        )
    slanted: dict[str, Any] = {"rotation": 35, "ha": "right"} if len(names) > 4 else {}
    axes.set_xticks(
        range(len(names)),
        [_short(name) if slanted else textwrap.fill(_short(name), 48 // len(names)) for name in names],
        **slanted,
    )
    axes.set_xlim(-0.6 - (len(names) == 1), len(names) - 0.4 + (len(names) == 1))
    axes.margins(y=0.1)
    return drawn


def _lines(axes: Axes, chart: Chart) -> list[Any]:
    names, drawn = [series.name for series in chart.series], []
    for dots in chart.dots:
        colour = _COLOURS[names.index(dots.name) % len(_COLOURS)] if dots.name in names else "grey"
        axes.plot(dots.x, dots.y, "o", color=colour, markersize=1.8, alpha=0.45, markeredgewidth=0)
    for at, series in enumerate(chart.series):
        own = next(
            (place for place, name in enumerate(names) if len(series.x) == 1 and series.name.startswith(f"{name}, ")),
            at,
        )
        marker = "o" if series.markers or len(series.x) == 1 else None
        dash, width = ("-", 0.6) if series.faint else (_DASHES[at % len(_DASHES)], 1.3)
        drawn += axes.plot(
            series.x,
            series.y,
            dash,
            color=_COLOURS[own % len(_COLOURS)],
            linewidth=width,
            marker=marker,
            markersize=2.5 if len(series.x) > 1 else 5,
        )
    if chart.log_x:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    else:
        axes.update_datalim([(0, 0)])
    axes.locator_params(axis="y" if chart.log_x else "both", nbins=5)
    return drawn


def chart_png(chart: Chart) -> bytes:
    with _picture(CHART_INCHES, file := io.BytesIO()) as made:
        axes = made.add_subplot(xlabel=chart.x_label, ylabel=chart.y_label, axisbelow=True)
        is_one_set = chart.bars and len(chart.series) == 1
        title = ": ".join(filter(None, (chart.title, chart.series[0].name * is_one_set)))
        axes.set_title(textwrap.fill(title[:150], 52), loc="left", fontweight="bold")
        drawn = _bars(axes, chart) if chart.bars else _lines(axes, chart)
        axes.grid(axis="y" if chart.bars else "both", color="#e9ecef")
        if chart.limit:
            axes.axhline(chart.limit, color="black", linestyle="--", linewidth=0.8)
        named = [
            (handle, _short(series.name)) for handle, series in zip(drawn, chart.series, strict=True) if series.name
        ]
        if named and len(named) <= _MOST_IN_A_LEGEND and not is_one_set:
            made.legend(*zip(*named, strict=True), loc="outside lower center", ncols=2, frameon=False)
    return file.getvalue()


def _view(yaw: float, pitch: float) -> Floats:
    """Rows that give a point's place to the right, upwards and towards the eye."""
    (cy, sy), (cp, sp) = ((math.cos(angle), math.sin(angle)) for angle in (yaw, pitch))
    return np.array([[cy, -sy, 0], [sp * sy, sp * cy, cp], [-cp * sy, -cp * cy, sp]])


def _solid(first: Floats, last: Floats) -> Iterator[Floats]:
    """The faces between two rings, each anticlockwise from outside."""
    yield from (np.array([first[at - 1], first[at], last[at], last[at - 1]]) for at in range(len(first)))
    yield from (first[::-1], last)


def _ends(scene: Scene, member: DrawnMember) -> Floats:
    ends: Floats = np.add([scene.places[node] for node in member.nodes], member.offsets)
    return ends


def _faces(scene: Scene, colours: dict[str, str]) -> Iterator[tuple[Floats, str]]:
    for member in scene.members if len(scene.members) <= _MOST_SOLID else ():
        start, end = _ends(scene, member)
        for low, high in zip(*(scene.outlines[at] for at in member.outlines), strict=False):
            rings = (
                start + np.array(low) @ member.axes[1:],
                end + np.array(high if len(high) == len(low) else low) @ member.axes[1:],
            )
            cuts = [
                rings[0] + share * (rings[1] - rings[0])
                for share in np.linspace(0, 1, 4 if member.section and len(scene.members) < 400 else 2)
            ]
            yield from ((face, colours[member.section]) for pair in pairwise(cuts) for face in _solid(*pair))


def _pads(scene: Scene) -> Iterator[tuple[Floats, str]]:
    for pad in scene.footings:
        top = pad.place + np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]) * [
            pad.length / 2,
            pad.width / 2,
            0,
        ]
        yield from ((face, "#c9cdd2") for face in _solid(top - [0, 0, min(0.7, 0.2 * min(pad.length, pad.width))], top))


def _paint(axes: Axes, faces: list[tuple[Floats, str]], view: Floats, order: int, edges: str) -> None:
    shown = []
    for corners, colour in faces:
        seen = corners @ view.T
        (a, b, c), (d, e, f) = (seen[2] - seen[0]).tolist(), (seen[-1] - seen[1]).tolist()
        normal = b * f - c * e, c * d - a * f, a * e - b * d
        if normal[2] > 1e-6 * (size := math.hypot(*normal)):
            shade = 0.62 + 0.45 * max(0.0, float(_LIGHT @ normal) / size)
            shown.append(
                (float(seen[:, 2].mean()), seen[:, :2], np.clip(np.array(mpl.colors.to_rgb(colour)) * shade, 0, 1))
            )
    shown.sort(key=lambda each: each[0])
    tints = [tint for *_, tint in shown]
    axes.add_collection(
        PolyCollection(
            [points for _, points, _ in shown],
            facecolors=tints,
            edgecolors=edges or tints,
            linewidths=0.2,
            zorder=order,
        )
    )


def _draw(
    axes: Axes, scene: Scene, view: Floats, solids: list[list[tuple[Floats, str]]], colours: dict[str, str]
) -> None:
    places = np.array(scene.places, dtype=float) @ view[:2].T
    for order, faces in enumerate(solids):
        _paint(axes, faces, view, 2 * order + 1, "black" * ("" in colours))
    panels = [places[panel.nodes] for panel in scene.panels]
    axes.add_collection(PolyCollection(panels, facecolors="#c86e3c", alpha=0.25, linewidths=0, zorder=2))
    is_bare = [len(scene.members) > _MOST_SOLID or not scene.outlines[member.outlines[0]] for member in scene.members]
    for bare, width, order in ((True, 1.0 if len(is_bare) < 400 else 0.4, 4), (False, 0.4, 2)):
        members = [member for member, own in zip(scene.members, is_bare, strict=True) if own == bare]
        lines = [places[list(member.nodes)] for member in members]
        axes.add_collection(
            LineCollection(
                lines, colors=[colours[member.section] for member in members], linewidths=width, zorder=order
            )
        )
    axes.add_collection(
        LineCollection(
            [places[link.nodes] for link in scene.links],
            colors="#009E73",
            linewidths=0.8,
            linestyles="dashed",
            zorder=4,
        )
    )
    for kind, marker in _MARKERS.items():
        axes.plot(
            *places[[each.node for each in scene.supports if each.kind == kind]].T,
            marker,
            color="#1b2026",
            markersize=4,
            zorder=1.5,
        )
    axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale_view()


def model_png(drawing: Drawing) -> bytes:
    scene, unit = drawing.scene, drawing.unit
    sections = list(dict.fromkeys(member.section for member in scene.members))
    colours = {name: _SECTIONS[at if len(sections) <= len(_SECTIONS) else 0] for at, name in enumerate(sections)}
    solids = [list(_pads(scene)), list(_faces(scene, colours))]
    sides = {"xz": _view(0, 0)} | (
        {} if scene.is_plane else {"xy": _view(0, math.pi / 2), "yz": _view(-math.pi / 2, 0)}
    )
    with _picture(MODEL_INCHES, file := io.BytesIO()) as made:
        layout: Any = [["3D", name] for name in sides]
        panes: dict[str, Axes] = made.subplot_mosaic(layout, width_ratios=[1, 1] if scene.is_plane else [2, 1])
        _draw(panes["3D"], scene, _view(-0.55, 0.35), solids, colours)
        panes["3D"].set_axis_off()
        for name, view in sides.items():
            _draw(panes[name], scene, view / drawing.metres, solids, colours)
            panes[name].set(xlabel=f"{name[0]}, {unit}", ylabel=f"{name[1]}, {unit}")
        if 1 < len(sections) <= len(_SECTIONS):
            swatches = [Patch(color=colour) for colour in colours.values()]
            made.legend(swatches, list(map(_short, sections)), loc="outside lower left", ncols=4, frameon=False)
    return file.getvalue()

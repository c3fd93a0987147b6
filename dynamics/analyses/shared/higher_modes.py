"""Whether one pattern of load can stand for an earthquake."""

from collections.abc import Iterator

import numpy as np

from dynamics.analyses.shared import readout, seismic_rules
from dynamics.analyses.shared.readout import along
from dynamics.arrays import Floats
from dynamics.concerns import Concern
from dynamics.ground_motion.targets import Target
from dynamics.models.idealisation import Idealisation
from dynamics.solver.assembly import Axis
from dynamics.solver.linear import LinearStructure
from dynamics.solver.modes import find_modes

_MODES, _DAMPING = 12, 0.05
_SIGNIFICANT = 1.3  # as ASCE 41 has it for the storey shears of all modes over those of the first
_GOVERNING = 0.7  # of the largest drift


def concerns(linear: Idealisation, axis: Axis, spectrum: Target, pattern: Floats) -> Iterator[Concern]:
    """Each storey's largest elastic drift under all the modes, against the pattern's at the same base shear."""
    modes, structure = (
        find_modes(linear.assembly, _MODES),
        LinearStructure(linear.assembly, readout.storey_gauges(linear)),
    )
    sa = np.nan_to_num(spectrum.sa_g(modes.periods))
    amplitudes = modes.participation[axis] * sa * (modes.periods / (2 * np.pi)) ** 2
    correlation = seismic_rules.cqc_correlation(modes.periods, _DAMPING)
    shear = seismic_rules.modal_peak((modes.participation[axis] ** 2 * sa)[np.newaxis], correlation)[0]
    group = along(axis, "line_net_drift" if linear.has_lines else "net_drift")
    counts = [len(level.along[axis].lines) if linear.has_lines else 1 for level in linear.levels]

    def by_storey(drifts: Floats) -> Floats:
        return np.array([np.abs(own).max(initial=0) for own in np.split(drifts, np.cumsum(counts)[:-1])])

    whole = by_storey(seismic_rules.modal_peak(structure.displaced(modes.shapes * amplitudes)[group], correlation))
    pushed = by_storey(structure.displaced(structure.displacements(pattern * shear / pattern.sum()))[group])
    ratios = np.where(whole > _GOVERNING * whole.max(), whole / np.maximum(pushed, 1e-3 * whole.max() + 1e-30), 0)
    if ratios.max() > _SIGNIFICANT:
        found = f"the modes together drift storey {ratios.argmax() + 1} along {axis} {ratios.max():.2f} times as far"
        text = f"{found} as this pattern of load does, at the same base shear: use cqc or a time history"
        yield Concern("not checked", "higher modes", text, float(ratios.max()))

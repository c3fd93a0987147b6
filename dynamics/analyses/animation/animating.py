"""Solving a case as usual, and then once more for its animation."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from dynamics.analyses.animation import steps, stills
from dynamics.analyses.animation.film import film_of
from dynamics.analyses.animation.take import Take
from dynamics.analyses.buckling.analysis import Buckling
from dynamics.analyses.cyclic.analysis import Cyclic
from dynamics.analyses.pushover.analysis import Pushover
from dynamics.analyses.shared.definition import Analysis, CaseSolver, Outcome, Subject
from dynamics.analyses.static.analysis import Static
from dynamics.analyses.time_history.analysis import TimeHistory
from dynamics.foundations.schema import Foundation
from dynamics.models.frame.model import Framed
from dynamics.models.scene import scene_of
from dynamics.models.shaking import shaking_level_g
from dynamics.results import ANIMATION
from dynamics.solver.motion import Motion

_MODES = 12
_OF_MODES = "These are its modes of vibration, and not its response."


@dataclass(frozen=True)
class Animating:
    analysis: Analysis
    subject: Subject
    solver: CaseSolver

    def _take(self, foundation: Foundation, outcome: Outcome, motion: Motion, checkpoint: Callable[[], None]) -> Take:
        analysis, model = self.analysis, self.subject.structure[0]
        if isinstance(analysis, TimeHistory):
            return steps.of_a_record(analysis, model, foundation, motion, float(outcome.row["dt_s"] or 0), checkpoint)
        if isinstance(analysis, Pushover | Cyclic):
            take = steps.of_a_push(analysis, model, foundation, checkpoint, len(outcome.details["curve"]["step"]))
            if target := outcome.row.get("target_roof_drift_ratio"):
                take.remarks.append(f"Ratings and envelopes are those at the target, a roof drift of {target:.4f}.")
            return take
        if isinstance(analysis, Static) and isinstance(model, Framed):
            return stills.of_combinations(analysis, model, foundation, checkpoint)
        if isinstance(analysis, Buckling) and isinstance(model, Framed):
            return stills.of_buckling(analysis, model, foundation, checkpoint)
        take = stills.of_vibration(model, foundation, getattr(analysis, "modes", None) or _MODES)
        take.remarks += [_OF_MODES] * (getattr(analysis, "type", "") != "modal")
        return take

    def solve(self, motion: Motion, checkpoint: Callable[[], None], detailed: bool = False) -> Outcome:
        outcome, (model, foundation) = self.solver.solve(motion, checkpoint, detailed), self.subject.structure
        level = shaking_level_g(motion) if self.analysis.uses_records else self.analysis.ground_acceleration_g()
        take = self._take(shaken := foundation.shaken(level), outcome, motion, checkpoint)
        if not take.pictures:
            return outcome
        film = film_of(take, scene_of(model, shaken), outcome)
        return replace(outcome, details={**outcome.details, ANIMATION: {"film": [film]}})

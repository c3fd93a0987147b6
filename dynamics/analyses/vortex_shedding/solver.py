"""One tower on one foundation in one climate."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dynamics.analyses.shared.definition import Outcome
from dynamics.analyses.vortex_shedding import wind_concerns
from dynamics.analyses.vortex_shedding.settings import VortexSheddingSettings
from dynamics.analyses.vortex_shedding.wind_strength import Strength
from dynamics.analyses.vortex_shedding.wind_tables import VERDICTS
from dynamics.arrays import Floats
from dynamics.concerns import Concern
from dynamics.fatigue.verdicts import EN, Cycling, verdicts
from dynamics.foundations.schema import Foundation
from dynamics.models.tower.model import TowerModel
from dynamics.results import Cell, by_column
from dynamics.wind import vortex
from dynamics.wind.along import along_wind
from dynamics.wind.climate import Climate
from dynamics.wind.gusts import gust_damage
from dynamics.wind.vortex import Resonance
from records.wind.archive import YEAR_S

Row = dict[str, Any]
_GUSTS = "with gusts along the wind, by EN 1991-1-4 B.3, the damage may pass 1"


@dataclass(frozen=True)
class _Swaying:
    """A mode in reach, by the approach and the count that the job chose."""

    number: int
    amplitude: float
    across: Floats  # moments at the nodes, as is the next
    along: Floats
    cycles: float

    def stresses(self, node: int, modulus: float, is_round: bool) -> tuple[float, float, float]:
        """Across the wind, along it, and both at once, in MPa."""
        across, along = (float(moments[node]) / modulus / 1000 for moments in (self.across, self.along))
        return across, along, math.hypot(across, along) if is_round else across + along


class _Case:
    def __init__(
        self, settings: VortexSheddingSettings, tower: TowerModel, foundation: Foundation, climate: Climate
    ) -> None:
        assert tower.log_decrement
        self.settings, self.tower, self.climate, self.shaft = settings, tower, climate, tower.mesh.shaft()
        modes, given = tower.mesh.modes(foundation), (tower.log_decrement, tower.strouhal, tower.lateral_coefficient)
        self.resonances = [Resonance(self.shaft, mode, *given) for mode in modes]
        self.along = along_wind(self.shaft, modes[0], climate, tower.log_decrement, tower.roughness, tower.end_effect)
        self.swaying: list[_Swaying] = []
        rows = [self._mode(number, each) for number, each in enumerate(self.resonances, 1)]
        self.modes = rows[: max(len(tower.periods), 1 + max((each.number for each in self.swaying), default=0))]

    def _mode(self, number: int, resonance: Resonance) -> Row:
        settings, speed, frequency = self.settings, resonance.speed, resonance.mode.frequency
        mean_speed, moduli = self.climate.mean_speed(resonance.height), self.shaft.moduli
        row: Row = {
            **{"mode": number, "frequency_hz": frequency, "critical_speed_m_s": speed, "mean_speed_m_s": mean_speed},
            **{"in_reach": "yes" if speed < vortex.REACH * mean_speed else "no", "width_m": resonance.width},
            **{"reynolds": resonance.reynolds, "equivalent_mass_t_m": resonance.equivalent_mass / 1000},
            "scruton": resonance.scruton,
        }
        if row["in_reach"] == "no":
            return row
        (first, length), second, per_metre = (
            resonance.first_approach(mean_speed),
            resonance.second_approach(),
            resonance.moments(1.0),
        )
        for amplitude, mark in ((first, ""), (second, "_2")):
            row[f"tip_amplitude{mark}_m"] = amplitude * abs(float(resonance.mode.shape[-1]))
            row[f"base_moment{mark}_kNm"] = amplitude * float(per_metre[0])
            row[f"stress_range{mark}_MPa"] = amplitude * float(per_metre[0] / moduli[0, 0]) / 500
        counts = {
            "exceedance": frequency * self.climate.seconds_at_or_above(speed, resonance.height),
            "en": max(
                vortex.cycles_by_e10(YEAR_S, frequency, speed, settings.modal_speed_ratio * mean_speed),
                vortex.FEWEST_CYCLES / settings.design_life,
            ),
        }
        chosen, share = (
            (first, second)[settings.approach - 1],
            1 if settings.along_wind == "full" else (speed / mean_speed) ** 2,
        )
        self.swaying.append(
            _Swaying(number, chosen, chosen * per_metre, share * self.along.moments, counts[settings.cycles])
        )
        return row | {
            **{
                "lateral_coefficient": resonance.coefficient(mean_speed),
                "correlation_length_m": length,
                "amplitude_m": first,
            },
            "peak_stress_range_MPa": first
            * float((np.column_stack([per_metre[:-1], per_metre[1:]]) / moduli).max())
            / 500,
            "vortex_share": row["base_moment_kNm"] / float(self.along.moments[0]),
            **{"cycles_per_year": counts["exceedance"], "cycles_per_year_en": counts["en"]},
        }

    def stresses(self) -> Iterator[Row]:
        shaft = self.shaft
        sides = [(element + end, element, end) for element in range(shaft.heights.size - 1) for end in (0, 1)]
        for swaying in self.swaying:
            for node, element, end in sides:
                modulus = float(shaft.moduli[element, end])
                if end == 0 and element and math.isclose(modulus, shaft.moduli[element - 1, 1]):
                    continue
                across, along, both = swaying.stresses(node, modulus, bool(shaft.is_round[element]))
                yield {
                    **{"mode": swaying.number, "height_m": float(shaft.heights[node]), "section_modulus_m3": modulus},
                    **{"moment_kNm": float(swaying.across[node]), "stress_range_MPa": 2 * across},
                    **{"along_wind_moment_kNm": float(swaying.along[node]), "along_wind_stress_MPa": along},
                    "combined_stress_MPa": both,
                }

    def fatigue(self) -> Iterator[Row]:
        mesh, years, yearly = (
            self.tower.mesh,
            self.settings.design_life,
            np.array([each.cycles for each in self.swaying]),
        )
        for detail in self.tower.details:
            node, modulus = mesh.node_at(detail.height), mesh.modulus_of(detail) / detail.stress_factor
            is_round = bool(detail.bolts or self.shaft.is_round[mesh.weaker_side(node)[0]])
            across, _, both = np.reshape([each.stresses(node, modulus, is_round) for each in self.swaying], (-1, 3)).T
            along = float(self.along.moments[node]) / modulus / 1000
            combined = float(both.max(initial=0 if self.swaying else along))
            category = detail.category and detail.category / detail.partial_factor
            cycling, strength = Cycling(2 * across, yearly, combined, years), self.tower.strength_of(detail) / 1000
            for verdict in verdicts(category, detail.dbn, strength, cycling, vortex.FEWEST_CYCLES):
                life = verdict.life
                gusts = gust_damage(along, category, years) if category and verdict.code == EN else None
                if gusts and life and verdict.against(years) == "passes" and gusts + years / life > 1:
                    verdict = replace(verdict, doubt=_GUSTS)
                yield {
                    **{"detail": detail.name, "code": verdict.code, "verdict": verdict.against(years)},
                    **{"life_years": None if life == math.inf else life, "damage": years / life if life else None},
                    **{"height_m": detail.height, "stress_range_MPa": 2 * float(across.max(initial=0))},
                    **{"endurance_range_MPa": verdict.endurance_range, "combined_stress_MPa": combined},
                    **{"combined_limit_MPa": verdict.combined_limit, "cycles_per_year": float(yearly.sum())},
                    **{"note": verdict.doubt, "gust_damage": gusts},
                }

    def strength(self, foundation: Foundation) -> list[Row]:
        footing, resonances = (
            self.tower.founded(foundation).footing("base"),
            [(each.along, each.across) for each in self.swaying],
        )
        return Strength(self.settings, self.tower, footing, self.along, resonances).rows()

    def concerns(self, fatigue: list[Row]) -> Iterator[Concern]:
        first = self.resonances[0]
        yield from wind_concerns.of_the_modes(self.modes, self.settings.approach)
        yield from wind_concerns.of_galloping(first, self.modes[0]["mean_speed_m_s"])
        yield from wind_concerns.of_the_inputs(self.tower, self.climate, first, fatigue)


def _governing(fatigue: list[Row]) -> dict[str, Cell]:
    def severity(row: Row) -> tuple[float, ...]:
        life = math.inf if row["life_years"] is None else row["life_years"]
        return VERDICTS.index(row["verdict"]), -life, row["stress_range_MPa"] / row["endurance_range_MPa"]

    if not fatigue:
        return {}
    worst, lives = max(fatigue, key=severity), [row["life_years"] for row in fatigue if row["life_years"] is not None]
    names = {"fatigue_verdict": worst["verdict"], "governing_detail": worst["detail"], "governing_code": worst["code"]}
    return names | {"life_years": min(lives, default=None)}


def solve_tower(
    settings: VortexSheddingSettings,
    tower: TowerModel,
    foundation: Foundation,
    climate: Climate,
    checkpoint: Callable[[], None],
) -> Outcome:
    case = _Case(settings, tower, foundation, climate)
    checkpoint()
    stresses, fatigue, along = list(case.stresses()), list(case.fatigue()), float(case.along.moments[0])
    row: dict[str, Cell] = {
        **{"period_1_s": 1 / case.modes[0]["frequency_hz"], "critical_speed_m_s": case.modes[0]["critical_speed_m_s"]},
        **{"modes_in_reach": len(case.swaying), "cycles_per_year": math.fsum(each.cycles for each in case.swaying)},
        **{"structural_factor": case.along.structural_factor, "along_wind_moment_kNm": along, **_governing(fatigue)},
    }
    if case.swaying:
        moment = max(float(each.across[0]) for each in case.swaying)
        row |= {"peak_amplitude_m": max(each.amplitude for each in case.swaying), "base_moment_kNm": moment}
        row |= {
            f"peak_{name}": max(each[name] for each in stresses) for name in ("stress_range_MPa", "combined_stress_MPa")
        }
        row["vortex_share"] = moment / along
    details = {"modes": by_column(case.modes), "fatigue": by_column(fatigue), "stresses": by_column(stresses)}
    strength = case.strength(foundation)
    concerns = [
        *wind_concerns.of_strength(strength),
        *wind_concerns.of_fatigue(fatigue, settings.design_life),
        *case.concerns(fatigue),
    ]
    row |= {
        "verdict": wind_concerns.verdict_of(concerns),
        "strength_verdict": max((each["verdict"] for each in strength), key=VERDICTS.index),
        "strength_utilisation": max(each["utilisation"] or 0.0 for each in strength),
    }
    return Outcome.of("ok", concerns, row, details | {"strength": by_column(strength)})

"""Fibre frames against OpenSeesPy, on the strongest seconds of a record: one core, the same model and step."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import psutil

from benchmarks.harness import one_core, peak_megabytes, reference_job, seconds, verdict
from benchmarks.race import Race, setups
from dynamics.analyses.shared.definition import Subject
from dynamics.solver.motion import Motion
from shakeq.terminal import print_table

# OpenSees would need several minutes for a whole record of the largest. Strong shaking is where we iterate most.
_SECONDS = {"wall-frame": 10.0, "space-frame": 6.0, "speed-building": 2.0}
# SparseSYM is no faster in the plane, and hardly converges with rigid floors.
_SETUPS = setups(("BandGeneral", "BandSPD", "ProfileSPD", "UmfPack"))
_SHORTCUTS = {"TEST": ["NormDispIncr", 1e-6, 30], "CONSTRAINTS": ["Transformation"]}


def strongest(motion: Motion, duration: float) -> Motion:
    count = round(duration / motion.dt)
    first = int(np.convolve(motion.samples**2, np.ones(count), "valid").argmax())
    x, y = (np.append(0.0, each[first : first + count]) if each.size else each for each in (motion.samples, motion.y))
    return motion._replace(samples=x, y=y)


def _whole_case(name: str) -> tuple[float, float]:
    """Seconds, and the peak memory of this process in MB."""
    job, motions = reference_job(name)
    solver = job.analysis.prepare(Subject(job.models[0], job.foundations[0]))
    return seconds(lambda: solver.solve(motions[0], lambda: None)), peak_megabytes(psutil.Process())


def run() -> bool:
    rows, ratios = [], {}
    with one_core():
        for name, duration in _SECONDS.items():
            job, motions = reference_job(name)
            assert job.analysis.type == "time_history"
            times = []
            for foundation in job.foundations:
                race = Race(job.analysis, job.models[0], foundation, strongest(motions[0], duration), _SHORTCUTS)
                best = race.best(_SETUPS, race.steps // 10)
                race.ours()  # loads the kernels
                before, theirs, after = race.ours(), race.theirs(best), race.ours()
                race.check()
                times.append((theirs, (before + after) / 2))
                per_step = (f"{1e3 * each / race.steps:.3g}" for each in times[-1])
                rows.append([name, foundation.name, best["SYSTEM"], *per_step, f"{theirs / times[-1][1]:.1f}"])
            ratios[name] = sum(each[0] for each in times) / sum(each[1] for each in times)
    print_table(["Job", "Foundation", "OpenSees's best", "OpenSees, ms a step", "shakeq, ms a step", "Ratio"], rows, 3)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        taken, memory = fresh.submit(_whole_case, "speed-building").result()
    print(f"  The whole record of speed-building takes {taken:.1f} s.")
    met = [verdict(f"OpenSeesPy's time over shakeq's, {name}", ratio, at_least=10) for name, ratio in ratios.items()]
    return all([*met, verdict("peak memory on speed-building, MB", memory, at_most=600)])

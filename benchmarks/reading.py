"""Reading a record of 12 MB in each layout: the process's memory, and the time against a tenth of the size."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.harness import verdict
from records.artificial import artificial_motion
from records.reading import read_files
from records.record import Samples
from records.source import Source
from shakeq.terminal import print_table

_BYTES, _ROUNDS = 12_000_000, 3
# A process of its own starts the command, since a child's peak counts that of a large parent.
_PEAK_KB = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1024 if sys.platform == 'darwin' else 1))"
)


def _rows(values: Samples, form: str, count: int) -> Iterator[str]:
    return ("".join(map(form.format, values[start : start + count])) for start in range(0, values.size, count))


def _timed(values: Samples) -> Samples:
    return np.column_stack([np.arange(values.size) / 100, values]).ravel()


_LAYOUTS: dict[str, Callable[[Samples], list[str]]] = {
    "a short value a line": lambda values: [*_rows(values, "{:.3f}", 1)],
    "time and value": lambda values: ["time,acc (g)", *_rows(_timed(values), "{:.4f},", 2)],
    "with remarks": lambda values: [f"{at / 100:.2f};ok;{value:.4f}" for at, value in enumerate(values)],
    "four pairs a line": lambda values: [*_rows(_timed(values), "{:11.4f}", 8)],
    "all on one line": lambda values: [*_rows(values, "{:.3f},", values.size)],
    "PEER": lambda values: [
        "ACCELERATION TIME SERIES IN UNITS OF G",
        f"NPTS={values.size}, DT=.01",
        *_rows(values, "{:15.7E}", 5),
    ],
    "ESM": lambda values: [
        *("EVENT_NAME: TEST", "SAMPLING_INTERVAL_S: 0.01", f"NDATA: {values.size}"),
        *_rows(values, "{:.3f}", 1),
    ],
}


def _file(layout: Callable[[Samples], list[str]], size: int) -> bytes:
    motion = artificial_motion(1, 0.3, 100)
    count = size * motion.size // len("\n".join(layout(motion)))
    count = count * size // len("\n".join(layout(np.resize(motion, count))))  # later times have more digits
    return "\n".join([*layout(np.resize(motion, count)), ""]).encode()


def _seconds(data: bytes) -> float:
    start = time.process_time()
    (_,) = read_files([Source("record", data)], 0.01, "g").records
    return time.process_time() - start


def _peak_mb(data: bytes) -> float:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "record.txt").write_bytes(data)
        command = [sys.executable, "-m", "shakeq", "inspect", str(path), "--dt", "0.01", "--units", "g"]
        return float(subprocess.check_output([sys.executable, "-c", _PEAK_KB, *command])) * 1024 / 1e6


def run() -> bool:
    figures = {}
    for name, layout in _LAYOUTS.items():
        small, large = _file(layout, _BYTES // 10), _file(layout, _BYTES)
        rounds = np.array([[_seconds(small), _seconds(large)] for _ in range(_ROUNDS)])
        figures[name] = _peak_mb(large), np.median(rounds[:, 1]), np.median(rounds[:, 1] / rounds[:, 0])
    print_table(
        ["Layout", "shakeq inspect, MB", "Seconds", "Over a tenth of the size"],
        [[name, *(f"{each:.3g}" for each in own)] for name, own in figures.items()],
    )
    memory, _, growth = np.max(list(figures.values()), axis=0)
    return all([verdict("the most memory, MB", memory, at_most=200), verdict("the most growth", growth, at_most=13)])

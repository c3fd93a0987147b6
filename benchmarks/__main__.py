"""`./run bench [NAME...] [FOLDER OF SCRIPTS]`: exits 1 if a target is missed or a benchmark cannot run."""

import importlib
import os
import sys

NAMES = (
    "solver",
    "foundations",
    "frames",
    "scripts",
    "height",
    "convergence",
    "hunt",
    "punching",
    "columns",
    "concrete_frames",
    "infills",
    "rocking",
    "reading",
    "spectra",
    "cycles",
    "service",
    "scale",
    "sharing",
    "capacity",
    "startup",
    "viewer",
)


def main(names: list[str]) -> int:
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"  # before NumPy is imported
    from benchmarks.harness import UnavailableError

    if names[-2:-1] == ["scripts"] and names[-1] not in NAMES:
        os.environ["SHAKEQ_SCRIPTS"] = names.pop()
    if unknown := set(names) - set(NAMES):
        sys.exit(f"there is no benchmark {unknown.pop()!r}; choose from {', '.join(NAMES)}")
    results = []
    for name in names or NAMES:
        benchmark = importlib.import_module(f"benchmarks.{name}")
        print(f"\n{name}: {benchmark.__doc__}\n", flush=True)
        try:
            results.append(benchmark.run())
        except UnavailableError as error:
            print(f"  not run: {error}")
            results.append(False)
    return not all(results)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

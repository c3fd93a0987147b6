"""Running what `shakeq export` writes, in this process."""

from dynamics.interchange.opensees.case import export_case
from tests.needs import opensees


def script_of(job, motion=None, combination=None):
    """The script's names."""
    opensees()
    names = {"__name__": "exported"}
    exec(export_case("test", job.analysis, job.models[0], job.foundations[0], motion, combination).text, names)
    return names

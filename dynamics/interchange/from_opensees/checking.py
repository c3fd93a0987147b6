"""Whether a translated model is one that a job would take, with any fault put in the script's terms."""

from pydantic import ValidationError

from dynamics.interchange.from_opensees.domain import Domain
from dynamics.interchange.from_opensees.materials import Entry
from dynamics.interchange.from_opensees.report import Report
from dynamics.models.frame.model import FrameModel
from dynamics.schema import Fault

_MOST_LISTED = 20


def _report(fault: Fault, entry: Entry, domain: Domain, report: Report) -> None:
    path = fault.path
    if len(path) > 1 and path[0] in ("members", "links") and (name := entry[str(path[0])][path[1]]["name"]).isdigit():
        command = domain.elements[int(name)]
        report.fault(
            f"{command.title} makes no sound {str(path[0])[:-1]}: {Fault(path[2:], fault.message)}", command.place
        )
    else:
        report.fault(f"the model's {fault}" if path else f"the model {fault}")


def checked(entry: Entry, domain: Domain, report: Report) -> FrameModel | None:
    try:
        model = FrameModel.model_validate(entry)
        faults = list(model.faults())
    except ValidationError as error:
        faults = [
            Fault(
                each["loc"],
                each["msg"].removeprefix("Value error, ").replace("Input should", "must") + "; check --units",
            )
            for each in error.errors()
        ]
    for fault in faults[:_MOST_LISTED]:
        _report(fault, entry, domain, report)
    return None if faults else model

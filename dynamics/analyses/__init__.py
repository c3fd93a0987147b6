"""Analysis types. To add one, write its module and list it in `_Listed`."""

from typing import Annotated, get_args

from pydantic import Field

from dynamics.analyses.buckling import Buckling
from dynamics.analyses.definition import Analysis
from dynamics.analyses.ida import Ida
from dynamics.analyses.modal import Modal
from dynamics.analyses.moment_curvature import MomentCurvature
from dynamics.analyses.pushover import Pushover
from dynamics.analyses.response_spectrum import ResponseSpectrum
from dynamics.analyses.spectra import Spectra
from dynamics.analyses.static import Static
from dynamics.analyses.time_history import TimeHistory
from dynamics.analyses.vortex_shedding import VortexShedding

_Listed = (
    TimeHistory
    | Ida
    | Spectra
    | Modal
    | Static
    | Buckling
    | ResponseSpectrum
    | Pushover
    | MomentCurvature
    | VortexShedding
)

AnyAnalysis = Annotated[_Listed, Field(discriminator="type")]
ANALYSES: dict[str, type[Analysis]] = {
    get_args(analysis.model_fields["type"].annotation)[0]: analysis for analysis in get_args(_Listed)
}

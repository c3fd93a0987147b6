"""Analysis types. To add one, write its package and list it in `_Listed`."""

from typing import Annotated, get_args

from pydantic import Field

from dynamics.analyses.buckling.analysis import Buckling
from dynamics.analyses.cyclic.analysis import Cyclic
from dynamics.analyses.ida.analysis import Ida
from dynamics.analyses.modal.analysis import Modal
from dynamics.analyses.moment_curvature.analysis import MomentCurvature
from dynamics.analyses.pushover.analysis import Pushover
from dynamics.analyses.response_spectrum.analysis import ResponseSpectrum
from dynamics.analyses.shared.definition import Analysis
from dynamics.analyses.spectra.analysis import Spectra
from dynamics.analyses.static.analysis import Static
from dynamics.analyses.time_history.analysis import TimeHistory
from dynamics.analyses.vortex_shedding.analysis import VortexShedding

_Listed = (
    TimeHistory
    | Ida
    | Spectra
    | Modal
    | Static
    | Buckling
    | ResponseSpectrum
    | Pushover
    | Cyclic
    | MomentCurvature
    | VortexShedding
)

AnyAnalysis = Annotated[_Listed, Field(discriminator="type")]
ANALYSES: dict[str, type[Analysis]] = {
    get_args(analysis.model_fields["type"].annotation)[0]: analysis for analysis in get_args(_Listed)
}

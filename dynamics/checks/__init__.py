"""A job's `checks`: which clauses of `codes` apply to which parts of a model. To add one, list it here."""

from typing import Annotated

from pydantic import Field

from dynamics.checks.deflection import DeflectionCheck
from dynamics.checks.drift import DriftCheck
from dynamics.checks.joints import ColumnBaseCheck, DowelCheck, EndPlateCheck
from dynamics.checks.members import SteelCheck, TimberCheck
from dynamics.checks.slabs import PunchingCheck

_OfMembers = SteelCheck | TimberCheck | PunchingCheck | EndPlateCheck | ColumnBaseCheck | DowelCheck
AnyCheck = Annotated[_OfMembers | DeflectionCheck | DriftCheck, Field(discriminator="type")]

"""Model types. `Model` lists them all."""

from typing import Annotated

from pydantic import Field

from dynamics.models.building.model import BuildingModel
from dynamics.models.frame.model import FrameModel
from dynamics.models.storeys import StoreysModel
from dynamics.models.tower.model import TowerModel

Model = Annotated[StoreysModel | FrameModel | BuildingModel | TowerModel, Field(discriminator="type")]

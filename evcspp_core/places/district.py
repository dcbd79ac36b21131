"""A place whose people need to charge."""

from dataclasses import dataclass
from typing import Annotated

import shapely

from evcspp_core.attributes import Attribute, NotInput, Unit
from evcspp_core.places.place import Place


@dataclass(frozen=True, kw_only=True)
class District(Place):
    """Its drives are measured from its point. The outline is only drawn."""

    demand: Annotated[float, Attribute("Demand", unit=Unit.DEMAND)]
    outline: Annotated[shapely.Geometry | None, NotInput] = None

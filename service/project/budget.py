"""What a planner's file says that its project costs. It binds nothing."""

from decimal import Decimal
from typing import NamedTuple


class Budget(NamedTuple):
    """The other members are the parts of the total that no result's cost has."""

    total: Decimal
    materials: Decimal = Decimal(0)
    #: Fixed costs, and others that are for no labour, plant or material.
    expenses: Decimal = Decimal(0)
    #: Of labour and plant: on work that is done, and on summaries and level of effort.
    unscheduled: Decimal = Decimal(0)
    #: Of labour and plant on the work to come: sums that no rate explains.
    unrated: Decimal = Decimal(0)

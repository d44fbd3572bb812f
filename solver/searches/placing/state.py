"""A schedule that keeps every link and date, with each resource's load as a sorted list of events."""

from typing import NamedTuple

import numpy as np

from lowpeak.solver.builders.anchors import first_anchors
from lowpeak.solver.builders.modal.table import Choice, new_choice
from lowpeak.solver.kernels.random import Random
from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.tables import Record, Table, fields, new_table
from lowpeak.solver.searches.placing.grid import Grid
from lowpeak.solver.searches.placing.layout import Layout

#: As an activity's `former` start, while the move in hand has not moved it.
UNMOVED = -1
#: As `switched`, while it has changed no mode.
NO_ACTIVITY = -1
_TIMES = fields("start finish former best best_row is_queued")
#: A key is twice a time, plus 1 if the load rises there, so that an end comes before a begin.
_PLACE = fields("key change event")
_EVENT = fields("place activity")
_COSTS = fields("is_touched", "cost excess new_cost new_excess")
_BOOKED = fields("begin end amount")
_IDLE = fields("units since")
_COUNTS = fields("moved touched makespan distance switched former_row", "outlay excess")


class State(NamedTuple):
    #: By activity.
    times: Table
    #: The events of each resource in order of time, and where each event stands among them.
    places: Table
    events: Table
    #: Of the resources that have one; and by pair of events, what that holds for them.
    grid: Grid
    booked: Table
    #: By resource.
    costs: Table
    #: The activities and the resources of the move in hand. `counts` says how many.
    moved: Ints
    touched: Ints
    counts: Record
    #: By group: the alternative that held, or came nearest, when last looked at.
    anchors: Ints
    #: Scratch space: activities whose links are yet to be followed, and units that wait.
    queue: Ints
    idle: Table
    random: Random
    #: `counts` has its outlay and excess from before the move in hand.
    choice: Choice


def new_state(layout: Layout, random: Random) -> State:
    """It holds no schedule until `shifting.load_schedule`."""
    activities, parts, resources = layout.activities, layout.parts, layout.resources
    part = np.repeat(np.arange(len(parts)), parts["stop_event"] - parts["first_event"])
    owner = np.repeat(np.arange(len(activities)), activities["stop_part"] - activities["first_part"])
    in_order = np.argsort(parts["resource"][part], kind="stable")
    return State(
        times=new_table(_TIMES, len(activities), former=UNMOVED),
        places=new_table(_PLACE, len(part), event=in_order),
        events=new_table(_EVENT, len(part), place=np.argsort(in_order), activity=owner[part]),
        grid=np.zeros(resources["stop_tick"].max(initial=0), np.int32),
        booked=new_table(_BOOKED, len(part) // 2),
        costs=new_table(_COSTS, len(resources)),
        moved=np.zeros(len(activities), np.int64),
        touched=np.zeros(len(resources), np.int64),
        counts=new_table(_COUNTS, 1, switched=NO_ACTIVITY)[0],
        anchors=first_anchors(layout.alternatives),
        queue=np.zeros(len(activities), np.int64),
        idle=new_table(_IDLE, (resources["stop_place"] - resources["first_place"]).max(initial=0) + 1),
        random=random,
        choice=new_choice(layout.modes),
    )

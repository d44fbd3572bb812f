"""The ordinary search is the stronger, so it runs first: having a choice must be no loss."""

from lowpeak.solver.bounds.infeasibility import evident_reason
from lowpeak.solver.model.pricing import outlay_of
from lowpeak.solver.model.timing import relaxed_timing
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.common.side_searches import Run, search_in_modes

#: Of the budget, unless it proves its answer sooner. Where modes have prices, one choice of them says little.
SHARE, PRICED_SHARE = 0.25, 0.02
#: Under hire, placing is all but the ordinary search if no greater part of the activities has a choice.
FEW_CHOICES = 0.05


def search_own_modes(search: Search, run: Run) -> None:
    """An activity whose own mode is ruled out has the first that is not."""
    if search.modes is None:
        return
    modes = search.modes.modes_of(search.modes.first[:-1])
    chosen = search.problem.in_modes(modes)
    if len(search.modes.number) == len(chosen.activities):
        search.take_claims(search_in_modes(search, modes, run, 1.0), outlay_of(chosen))
        return
    has_other_modes = bool(search.best and search.best.modes)
    if (share := _share(search)) and not has_other_modes and not evident_reason(relaxed_timing(chosen)):
        search_in_modes(search, modes, run, share)


def _share(search: Search) -> float:
    table = search.builder.mode_table
    if search.problem.has_hire and len(table.flexible) < FEW_CHOICES * len(search.problem.activities):
        return 0.0
    return PRICED_SHARE if table.is_priced else SHARE

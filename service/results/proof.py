"""What exactly is proved of a schedule."""

from fractions import Fraction
from math import ceil, floor

from lowpeak.service.project.model import Project
from lowpeak.service.project.money import Money, difference, printed
from lowpeak.service.results.lengths import length_text
from lowpeak.service.results.records import Found, Proof, Tally
from lowpeak.service.results.tally import crews_text, money_text


def proof_of(project: Project, found: Found, tally: Tally, *, is_point: bool) -> Proof:
    if "makespan_bound" in found:
        return _of_the_finish(project, found["makespan"], found["makespan_bound"])
    cost, bound = found["cost"]["total"], found["lower_bound"]
    subject, money = "no schedule", tally["money"]
    if is_point:
        # A point's search knows nothing of lateness, and a later finish may well cost less.
        cost, bound = found["cost"]["resources"], difference(bound, found["cost"]["tardiness"])
        subject, money = "no schedule that finishes by then", tally["resources"]
    gap = _gap(cost, bound)
    if money is None:
        claim = f"needs fewer than {crews_text(ceil(bound))}" if gap else "needs fewer crews and machines"
    else:
        claim = "costs less in resources" if is_point else "costs less"
        if gap:
            claim += f" than {money_text(_down_to_a_cent(bound))}"
        if tally["units"]:
            claim += ", if a unit with no price counts as 1"
    return {
        "of": "resources" if is_point else "cost",
        "bound": bound,
        "gap": gap,
        "message": f"{subject} {claim}",
    }


def gap_text(proof: Proof) -> str:
    return f"{proof['gap']:.1%}".replace(".0%", "%")


def _of_the_finish(project: Project, makespan: int, bound: int) -> Proof:
    margin = f" more than {length_text(project, makespan - bound)}" if bound < makespan else ""
    message = f"no schedule within the limits ends{margin} sooner"
    return {"of": "finish", "bound": bound, "gap": _gap(makespan, bound), "message": message}


def _down_to_a_cent(bound: Money) -> Money:
    return printed(Fraction(floor(Fraction(bound) * 100), 100)) or bound


def _gap(found: Money, bound: Money) -> float:
    """Rounded up, so that "at most" stays true: to a tenth of a percent, and from 10% to a whole one."""
    gap = 1 - Fraction(bound) / Fraction(found) if found else Fraction(0)
    steps = 1000 if gap < Fraction(1, 10) else 100
    return ceil(gap * steps) / steps

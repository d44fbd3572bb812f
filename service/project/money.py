"""Exact amounts. Sums are made in Fractions, since Decimal arithmetic rounds at 28 digits."""

from decimal import Decimal
from fractions import Fraction
from math import floor

from lowpeak.service.project.limits import MONEY_DECIMALS

Money = int | Decimal


def printed(amount: Fraction | Decimal | int) -> Money:
    """As a document holds it: an integer if whole, and otherwise a Decimal with no trailing zeros."""
    exact = Fraction(amount)
    for places in range(MONEY_DECIMALS + 1):
        digits, rest = divmod(exact.numerator * 10**places, exact.denominator)
        if not rest:
            return Decimal(f"{digits}e-{places}") if places else digits
    raise ValueError(f"{amount} has more than {MONEY_DECIMALS} decimals.")


def in_cents(amount: Money) -> Money:
    """Rounded as on a bill, with a half going up. Less than a cent stays as it is, and does not vanish."""
    size = abs(Fraction(amount))
    if size < Fraction(1, 100):
        return amount
    rounded = Fraction(floor(size * 100 + Fraction(1, 2)), 100)
    return printed(rounded if amount > 0 else -rounded)


def difference(amount: Money, less: Money) -> Money:
    return printed(Fraction(amount) - Fraction(less))

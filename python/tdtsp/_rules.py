"""The rules of a planner's day that span several stops, and the numbers and words that all rules are made of."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from typing import Any, Literal, TypeAlias, TypedDict, TypeVar, get_args

from ._choices import Objective
from ._errors import InputError
from ._times import Length, Moment, Units, is_missing, is_number, plain

Amount: TypeAlias = int | Sequence[int]
Weights: TypeAlias = "Mapping[str, Length]"

_Rule = TypeVar("_Rule")
# The most decimal places that are chosen without being asked for.
_MOST_PLACES = 6


@dataclass(frozen=True)
class Group:
    """Jobs, by name or index, of which the tour visits one. With a `penalty` it may visit none."""

    stops: Sequence[int | str]
    _: KW_ONLY
    penalty: float | None = None


@dataclass(frozen=True)
class Shipment:
    """A load that goes from one job to another. With a `penalty` the tour may leave both out."""

    pickup: int | str
    delivery: int | str
    _: KW_ONLY
    amount: Amount | None = None
    penalty: float | None = None


@dataclass(frozen=True)
class Break:
    """A rest at a stop, which begins within `window`."""

    length: Length
    window: tuple[Moment, Moment]


@dataclass(frozen=True)
class Vehicle:
    """One or more equal vehicles of a fleet. What is `None` is taken from the instance's keyword of the same name."""

    name: str | None = None
    _: KW_ONLY
    count: int = 1
    fixed_cost: float | None = None
    start: int | str | None = None
    end: int | str | None = None
    start_time: Moment | tuple[Moment, Moment] | None = None
    capacity: Amount | None = None
    max_duration: Length | None = None
    finish_by: Moment | None = None
    skills: str | Sequence[str] | None = None
    breaks: Sequence[Break | Mapping[str, Any]] | None = None


class Rules(TypedDict, total=False):
    """The keywords that state the objective and the rules of a whole instance."""

    objective: Objective | Weights | None
    lateness_at: Literal["begin", "finish"] | None
    groups: Sequence[Group | Mapping[str, Any]] | None
    shipments: Sequence[Shipment | Mapping[str, Any]] | None
    capacity: Amount | None
    max_duration: Length | None
    finish_by: Moment | None
    skills: str | Sequence[str] | None
    breaks: Sequence[Break | Mapping[str, Any]] | None
    vehicles: int | Sequence[Vehicle | Mapping[str, Any]] | None


def rules_of(kind: type[_Rule], given: Iterable[Any] | None, what: str) -> list[_Rule]:
    """Each is given as a `kind`, or as a dict of its fields."""
    mend = f"give a list of tdtsp.{kind.__name__}, or of dicts with its fields"
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable | None):
        raise InputError(f"{what}: this is no list; {mend}")
    try:
        return [rule if isinstance(rule, kind) else kind(**rule) for rule in given or ()]
    except TypeError as error:
        raise InputError(f"{what}: {error}; {mend}") from None


def vehicles_of(given: Any) -> list[Vehicle]:
    """A number stands for so many equal vehicles. The list is empty if there is no fleet."""
    if is_number(given):
        return [Vehicle(count=given)]
    vehicles = rules_of(Vehicle, given, "vehicles")
    if given is not None and not vehicles:
        raise InputError("vehicles: the list has no vehicle; add one, or leave it out")
    return vehicles


def count(given: Any, what: str) -> int:
    if not (is_number(given) and float(given).is_integer() and given >= 1):
        raise InputError(f"{what}: {given!r} is not a number of vehicles; give a whole number from 1")
    return int(given)


def listed(given: Any) -> list[Any]:
    """One name or number stands for a list of it."""
    if is_missing(given):
        return []
    given = plain(given)
    return list(map(plain, given)) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def price(given: Any, what: str) -> float | None:
    if is_missing(given):
        return None
    if not is_number(given):
        raise InputError(f"{what}: {given!r} is not a number")
    return float(given)


def amount(given: Any, what: str) -> list[int]:
    numbers = listed(given)
    if not all(is_number(number) and float(number).is_integer() for number in numbers):
        raise InputError(f"{what}: {given!r} is not an amount; give a whole number, or one for each kind of load")
    return list(map(int, numbers))


def words(given: Any) -> list[str]:
    return list(map(str, listed(given)))


def weights(given: Weights, units: Units) -> dict[str, float | None]:
    """Without `per`, the prices of time are for one of the unit that bare numbers count."""
    measures = [measure.replace("-", "_") for measure in get_args(Objective)]
    prices = {str(key).replace("-", "_"): value for key, value in given.items()}
    if unknown := [key for key in prices if key not in (*measures, "per")]:
        raise InputError(f"objective: {unknown[0]!r} is unknown; use {', '.join(measures)} and per")
    per = prices.pop("per", None)
    length = units.length(per, "objective: per") if per is not None else units.size
    return {**{key: price(value, f"objective: {key}") for key, value in prices.items()}, "per": length}


def places(numbers: Iterable[float | None]) -> int:
    """The decimal places that these need."""
    exponents = [Decimal(repr(number)).normalize().as_tuple().exponent for number in numbers if number is not None]
    return min(max([0, *(-exponent for exponent in exponents if isinstance(exponent, int))]), _MOST_PLACES)

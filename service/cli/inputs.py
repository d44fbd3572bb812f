"""From a file and flags to the arguments of the Python interface, and from its faults back to those."""

import csv
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import typer

from lowpeak.library.keywords import ADJUSTMENTS, OPTIONS, READING, sort_keywords
from lowpeak.library.projects import Origin, Project, opened, origin_of
from lowpeak.service.cli.display import print_faults
from lowpeak.service.cli.flags import PlanFlags, SearchFlags
from lowpeak.service.project import exact_json
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.phrases import quoted

BAD_INPUT = 2
_STANDARD_INPUT = Path("-")
_FLAG_OF_FIELD = {
    "prices": "price",
    "period_costs": "period_cost",
    "mobilisation_costs": "mobilisation_cost",
    "pins": "pin",
    "remove_pins": "remove_pin",
    "modes": "mode",
    "estimates": "estimate",
    "max_lags": "max_lag",
    "columns": "column",
    "resources": "resource",
    "mbs-maea": "setting",
    "ga": "setting",
}


@dataclass(frozen=True)
class Input:
    """A command's project as it was read, and the keywords to solve it with."""

    project: Project
    keywords: dict[str, Any]
    #: What the user calls its file.
    name: Path | str
    progress: Path | None = None

    @property
    def origin(self) -> Origin:
        is_reworked = bool(self.keywords.get("activities") or self.progress)
        return replace(origin_of(self.project), is_reworked=is_reworked)

    @contextmanager
    def blaming(self, start_from: Path | None = None) -> Iterator[None]:
        """Ends the command with the faults of a call, under the name of the file that has them."""
        files = {
            "price_sheet": self.keywords.get("price_sheet"),
            "start_from": start_from,
            "progress": self.progress,
        }
        try:
            yield
        except InvalidInput as error:
            keyword = error.faults[0].pointer.removeprefix("/").partition("/")[0]
            if path := files.get(keyword):
                within = [replace(f, pointer=f.pointer.removeprefix(f"/{keyword}")) for f in error.faults]
                print_faults(within, path)
            else:
                faults = error.faults
                if self.origin.format != "json":
                    # A planner has no JSON to look a pointer up in.
                    faults = [replace(fault, pointer="") if fault.place else fault for fault in faults]
                print_faults(faults, None if keyword in ("ga", "mbs-maea") else self.name)
            raise typer.Exit(BAD_INPUT) from None
        except OSError as error:
            if error.filename not in map(str, files.values()):
                raise
            with refusing_bad_input(error.filename):
                raise


@contextmanager
def refusing_bad_input(path: Path | str | None = None) -> Iterator[None]:
    """Ends the command with the faults of a file, or of the flags."""
    try:
        yield
    except InvalidInput as error:
        faults = error.faults
    except OSError as error:
        faults = [Fault("", f"{error.strerror}.")]
    else:
        return
    print_faults(faults, path)
    raise typer.Exit(BAD_INPUT)


def load_input(
    path: Path, plan_flags: PlanFlags, search_flags: SearchFlags | None = None, **more: Any
) -> Input:
    """The project is not validated until it has its adjustments."""
    with refusing_bad_input(), _naming_flags():
        keywords = (_options(search_flags) if search_flags else {}) | more | _adjustments(plan_flags)
        reading = _given({key: getattr(plan_flags, key, None) for key in READING.fields})
        reading["columns"] = _pairs(plan_flags.column, "column")
        checked = sort_keywords(reading | keywords, OPTIONS, ADJUSTMENTS, READING)
    name = "standard input" if path == _STANDARD_INPUT else path
    with refusing_bad_input(name):
        return Input(
            opened(_piped() if path == _STANDARD_INPUT else path, checked),
            keywords,
            name,
            plan_flags.progress,
        )


def _piped() -> bytes:
    return sys.stdin.buffer.read() if sys.stdin else b""


def _options(flags: SearchFlags) -> dict[str, Any]:
    options = _given(vars(flags))
    if settings := _pairs(options.pop("setting", None), "setting"):
        if flags.algorithm not in ("mbs-maea", "ga"):
            raise InvalidInput([Fault("/setting", "Settings need --algorithm mbs-maea or ga.")])
        options[flags.algorithm] = settings
    return options


def _adjustments(flags: PlanFlags) -> dict[str, Any]:
    numbers = ("due", "deadline", "due_factor", "tardiness_cost")
    terms = {key: _value(text) for key, text in _given(vars(flags)).items() if key in numbers}
    terms |= _given({"resources": flags.resource, "prices": _pairs(flags.price, "price")})
    terms |= {"owned": _pairs(flags.owned, "owned"), "max": _pairs(flags.max, "max")}
    terms |= _given({"pay": flags.pay, "limits": flags.limits, "price_sheet": flags.prices})
    terms |= {f"{name}s": _pairs(getattr(flags, name), name) for name in ("period_cost", "mobilisation_cost")}
    terms["pins"] = _pairs([pin if "=" in pin else f"{pin}=null" for pin in flags.pin or ()], "pin")
    terms |= _given({"remove_pins": flags.remove_pin})
    terms["constraints"] = {name: {"start": None} for name in flags.unpin or ()}
    for key in ("not_before", "finish_by"):
        for name, when in _pairs(getattr(flags, key), key).items():
            terms["constraints"].setdefault(name, {})[key] = when
    terms["modes"] = _pairs(flags.mode, "mode", as_text=True)
    terms["max_lags"] = [_max_lag(*pair) for pair in _pairs(flags.max_lag, "max_lag").items()]
    return terms | _given({"crew": _crew(flags)}) | _uncertainty(flags) | _update(flags)


def _update(flags: PlanFlags) -> dict[str, Any]:
    work = {name: {"duration": length} for name, length in _pairs(flags.duration, "duration").items()}
    for pair, units in _pairs(flags.demand, "demand").items():
        if len(names := _names(pair)) != 2:
            raise InvalidInput(
                [
                    Fault(
                        "/demand", f"Name an activity and a resource, as in pour,crane=2, not {quoted(pair)}."
                    )
                ]
            )
        work.setdefault(names[0], {}).setdefault("demands", {})[names[1]] = units
    terms: dict[str, Any] = {"activities": work}
    if flags.freeze is not None:
        terms["freeze"] = _value(flags.freeze)
    if flags.progress is not None:
        terms["progress"] = _json_in(flags.progress, "progress")
    return terms


def _json_in(path: Path, flag: str) -> Any:
    try:
        return exact_json.loads(path.read_bytes())
    except (OSError, exact_json.MalformedJson) as error:
        cause = f"{error.strerror}." if isinstance(error, OSError) else str(error)
        raise InvalidInput([Fault(f"/{flag}", f"{path}: {cause}")]) from None


def _names(text: str) -> list[str]:
    """An id that holds a comma is quoted, as in CSV."""
    return [part.strip() for part in next(csv.reader([text], skipinitialspace=True))]


def _uncertainty(flags: PlanFlags) -> dict[str, Any]:
    estimates = _pairs(flags.estimate, "estimate", as_text=True)
    terms: dict[str, Any] = {
        "estimates": {
            name: None if text == "null" else _range(text, "estimate", "3d:8d")
            for name, text in estimates.items()
        }
    }
    if (text := flags.uncertainty) is not None:
        is_whole = text in ("typical", "null") or text.startswith("{")
        terms["uncertainty"] = (
            _value(text) if is_whole else _range(text, "uncertainty", "0.8:1.5, or typical", "correlation")
        )
    if (text := flags.confidence) is not None:
        chance = _value(text.removesuffix("%"))
        terms["confidence"] = (
            Decimal(chance) / 100 if text.endswith("%") and isinstance(chance, int | Decimal) else chance
        )
    if flags.risks is not None:
        terms["risks"] = _json_in(flags.risks, "risks")
    return terms


def _range(text: str, flag: str, example: str, *more: str) -> dict[str, Any]:
    """`more` names what may follow its two ends."""
    names, values = ("min", "max", *more), text.split(":")
    if not 2 <= len(values) <= len(names):
        raise InvalidInput([Fault(f"/{flag}", f"Write MIN:MAX, such as {example}, not {quoted(text)}.")])
    return {name: _value(value.strip()) for name, value in zip(names, values, strict=False)}


def _max_lag(link: str, lag: Any) -> dict[str, Any]:
    parts = _names(link)
    if len(parts) not in (2, 3):
        raise InvalidInput(
            [Fault("/max_lag", f"Name a link by its two ids, as in pour,cure=0, not {quoted(link)}.")]
        )
    return dict(zip(("predecessor", "successor", "type"), parts, strict=False)) | {"max_lag": lag}


def _crew(flags: PlanFlags) -> dict[str, Any] | None:
    crew: dict[str, Any] = {}
    for text in (text for text in flags.crew or () if "=" not in text):
        crew |= _range(text, "crew", "0.5:2")
    named = [text for text in flags.crew or () if "=" in text]
    for key, texts, flag in (("resources", named, "crew"), ("activities", flags.crew_of, "crew_of")):
        if texts:
            crew[key] = {
                name: _range(text, flag, "0.5:2") for name, text in _pairs(texts, flag, as_text=True).items()
            }
    return crew or None


@contextmanager
def _naming_flags() -> Iterator[None]:
    """Turns the pointer /prices/crane into the flag that the user typed, --price crane."""
    try:
        yield
    except InvalidInput as error:
        faults = []
        for fault in error.faults:
            _, field, *keys = fault.pointer.split("/")
            field = keys.pop() if field == "constraints" else field
            if field == "activities":
                field, keys = "demand" if "demands" in keys[1:] else "duration", [*keys[:1], *keys[2:]]
            if field == "crew" and keys[:1] in (["activities"], ["resources"]):
                field = "crew_of" if keys.pop(0) == "activities" else field
            keys = keys[:1] if field == "columns" else [] if field == "max_lags" else keys
            flag = "--" + _FLAG_OF_FIELD.get(field, field).replace("_", "-")
            faults.append(
                replace(fault, pointer=" ".join([flag, *keys]).replace("~1", "/").replace("~0", "~"))
            )
        raise InvalidInput(faults) from None


def _given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _pairs(texts: list[str] | None, flag: str, *, as_text: bool = False) -> dict[str, Any]:
    pairs = {}
    for text in texts or ():
        name, _, value = text.rpartition("=")
        if not name.strip():
            raise InvalidInput([Fault(f"/{flag}", f"Write NAME=VALUE, not {quoted(text)}.")])
        pairs[name.strip()] = value.strip() if as_text else _value(value)
    return pairs


def _value(text: str) -> Any:
    """What the text means as JSON, or else the text, for a schema to judge."""
    with suppress(exact_json.MalformedJson):
        return exact_json.loads("0" + text if text.startswith(".") else text)
    return text

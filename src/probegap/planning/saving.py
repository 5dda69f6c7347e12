"""A saved plan: JSON that holds its figures, its first moves and the rows that it was fitted on."""

import json
import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from probegap.io.text import PathLike, decode, read_bytes
from probegap.measuring.settings import single_terms
from probegap.model import limits
from probegap.model.arrays import Floats
from probegap.model.errors import InputError, located, unknown
from probegap.model.features import Feature, Features
from probegap.model.instance import PLAIN_FORMAT, RULES_FORMAT, Samples
from probegap.model.keys import whole
from probegap.planning.candidates import CANDIDATES
from probegap.planning.findings import AboutPlan, Node, SavedPlan
from probegap.planning.fitted import Fitted, Seen
from probegap.planning.signals import purchases

# A plan gets the oldest format that has all its keys. The numbers are those of instance files.
FORMAT, KIND = RULES_FORMAT, "probegap plan"
Made = TypeVar("Made")


def heading(fitted: Fitted) -> dict[str, Any]:
    """The format and the terms."""
    budget, price = fitted.terms
    if not (fitted.rules.extras or fitted.features or budget == math.inf):
        return {"format": PLAIN_FORMAT, "budget": budget}
    return {"format": FORMAT, "budget": None if budget == math.inf else budget, "price": price}


def _listed(values: Floats) -> list[Any]:
    return np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]


def _samples_as_data(samples: Samples) -> dict[str, Any]:
    data = {k: v for k, v in vars(samples).items() if k not in ("features", "dated_by")}
    if features := samples.features:
        columns = features.columns.items()
        written = {name: vars(own) | {"values": _listed(own.values)} for name, own in columns}
        data["features"] = vars(features) | {"columns": written}
    return data | {"columns": list(map(_listed, samples.columns))}


def _samples_from(data: dict[str, Any]) -> Samples:
    read: dict[str, Any] = {"columns": tuple(np.array(own, float) for own in data["columns"])}
    if features := data.get("features"):
        written = features["columns"].items()
        columns = {n: Feature(np.array(own["values"], float), own["levels"]) for n, own in written}
        read["features"] = features = Features(**features | {"columns": columns})
        names = [*features.context, *(name for own in features.signals.values() for name in own)]
        if data["aligned"] and {len(columns[name].values) for name in names} != {
            len(read["columns"][0])
        }:
            raise ValueError("its features and its items have unequally many rows")
    return Samples(**data | read)


def as_data(fitted: Fitted, about: AboutPlan) -> SavedPlan:
    data = {
        "format": None,
        "kind": KIND,
        **heading(fitted),
        **about,
        "instance": fitted.skeleton,
        "samples": _samples_as_data(fitted.samples),
    }
    try:
        return cast(SavedPlan, json.loads(json.dumps(data, default=lambda array: array.tolist())))
    except (AttributeError, TypeError):
        raise InputError(
            "the problem has a key that JSON cannot hold, so its plan cannot be saved"
        ) from None


def _after(fitted: Fitted, seen: Seen, name: str) -> Seen:
    """An edited file must not be able to send a user over the budget."""
    if name not in fitted.index_of or not fitted.allowed_probes(seen)[fitted.index_of[name]]:
        raise InputError("it has a probe that is unknown, repeated, forbidden or over the budget")
    return {**seen, fitted.index_of[name]: None}


def _check_tree(node: Node, fitted: Fitted, seen: Seen) -> None:
    seen = _after(fitted, seen, node["probe"]) if "probe" in node else seen
    for branch in node.get("branches", ()):
        float(branch.get("up_to", 0))
        _check_tree(branch["then"], fitted, seen)
    if "up_to" in node.get("branches", [{}])[-1]:
        raise InputError("its tree has no branch for high values")


def _check_purchases(node: Node, fitted: Fitted, seen: Seen) -> None:
    for name in node.get("buy", ()):
        seen = _after(fitted, seen, name)
    if "by" in node and fitted.features:
        purchases.passes(node, fitted.features.columns[node["by"]], np.zeros(1))
    for way in () if "items" in node else ("yes", "no") if "by" in node else ("then",):
        _check_purchases(node[way], fitted, seen)


def from_data(data: Any, make: Callable[[Fitted, AboutPlan], Made]) -> Made:
    data = data.get("plan", data) if isinstance(data, dict) else None
    if not isinstance(data, dict) or data.get("kind") != KIND:
        raise InputError("this is not a saved plan; make one with plan(...).save(path)")
    if (version := whole(1)(data.get("format"), "format")) > FORMAT:
        raise InputError(f"format {version} is newer than this probegap reads; upgrade it")
    try:
        if data["model"] not in (by_name := {own.name: own for own in CANDIDATES}):
            raise unknown("model", data["model"], by_name)
        terms = single_terms(data["budget"], data.get("price"))
        fitted = Fitted(data["instance"], _samples_from(data["samples"]), terms)
        _check_tree(data["tree"], fitted, {})
        if (candidate := by_name[data["model"]]).restore:
            if not candidate.applies(fitted):
                raise ValueError("it has no features to go by")
            _check_purchases(data["purchases"], fitted, {})
        own = ("format", "kind", "budget", "price", "instance", "samples")
        return make(fitted, cast(AboutPlan, {k: v for k, v in data.items() if k not in own}))
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, StopIteration) as error:
        raise InputError(f"this saved plan is damaged ({type(error).__name__}: {error})") from None


def read(path: PathLike, make: Callable[[Fitted, AboutPlan], Made]) -> Made:
    with located(path):
        try:
            data = json.loads(decode(read_bytes(path, limits.SAMPLES_FILE_BYTES), None)[0])
        except (json.JSONDecodeError, RecursionError) as error:
            raise InputError(
                f"this is not a saved plan, since it is not valid JSON ({error})"
            ) from None
        return from_data(data, make)

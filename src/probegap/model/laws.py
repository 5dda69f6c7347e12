"""A continuous law, cut into bins in two ways.

*Merged*, each bin is one outcome at its mean, which hides what lies within the bin. *Spread*, its
chance sits at its two ends with the same mean, which shows more than there is. For an objective
that is linear in the values, every optimum on the law lies between those on the two cuts.

Spreading loses about f·w² in a bin of width w and density f, if a decision turns within it. So bins
are narrow where f is large, but less so than bins of equal chance would be.
"""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from probegap.model.arrays import Floats
from probegap.model.errors import InputError, shown, unknown
from probegap.model.keys import finite, label

LAW, SUPPORT = "law", "support"
DEFAULT_SUPPORT, LARGEST_SUPPORT = 16, 10_000
# Bins lie as densely as this power of the density. A minimum seldom turns on the long upper tail.
CROWDING = {"max": 0.65, "min": 0.95}
CELLS, NODES = 1_600, 8  # The law is integrated over this many cells, by Gauss's rule in each.
RAREST, FARTHEST = 1e-14, 1e9  # The cells end at this chance, or at so many times the mean.
FARTHEST_BELOW = 1e4  # In spreads. Chances near 1 have fewer digits, so a lower tail ends sooner.
# The share of the mean by which a cut may be wrong. It is checked against a coarser rule.
ACCURACY = 1e-8


@dataclass(frozen=True, eq=False)
class Law:
    given: Mapping[str, Any]  # As in a file: the name, and the parameters.
    edges: Floats  # One more than there are bins. The outer bins take all beyond them too.
    chances: Floats
    means: Floats
    beyond: float  # The mean of how far the value passes the last edge.
    below: float = 0.0  # The same for the first edge, where the law has no lowest value.

    @property
    def merged(self) -> tuple[Floats, Floats]:
        return self.means, self.chances

    @property
    def spread(self) -> tuple[Floats, Floats]:
        """Of the value kept within the edges, so its mean moves by `below` − `beyond`."""
        rises = self.chances * (self.means - self.edges[:-1])
        rises[-1] -= self.beyond
        rises[0] += self.below
        upper = np.clip(rises / np.diff(self.edges), 0.0, self.chances)
        return self.edges, np.append(self.chances - upper, 0.0) + np.append(0.0, upper)

    def bin_of(self, value: float) -> int:
        return int(np.searchsorted(self.edges[1:-1], value, "right"))


def _family(name: str) -> Any:
    from scipy import stats

    if isinstance(family := getattr(stats, name, None), stats.rv_continuous):
        return family
    if isinstance(family, stats.rv_discrete):
        raise InputError(f"{name} is not continuous; give its values and probs instead")
    names = (own for own, entry in vars(stats).items() if isinstance(entry, stats.rv_continuous))
    raise unknown("law", name, sorted(names))


def read_law(given: Any, support: int, sense: str) -> Law:
    if not isinstance(given, Mapping) or given.get("name") is None:
        raise InputError(f"law must be as in {{name: lognorm, s: 1}}, not {shown(given)}")
    name = label(given["name"], "the law's name").lower()
    shapes = (_family(name).shapes or "").replace(",", " ").split()
    parameters = {
        str(key): finite(given[key], f"{key} of {name}") for key in given if key != "name"
    }
    for key in (key for key in parameters if key not in (*shapes, "loc", "scale")):
        raise unknown(f"parameter of {name}", key, [*shapes, "loc", "scale"])
    for key in (key for key in shapes if key not in parameters):
        raise InputError(f"{name} needs the parameter {key}")
    shift, scale = parameters.get("loc", 0.0), parameters.get("scale", 1.0)
    if scale <= 0:
        raise InputError(f"scale of {name} must be above 0, but is {scale:g}")
    standard = _standard(name, tuple(parameters[key] for key in shapes), support, sense)
    edges, means = (shift + scale * own for own in (standard.edges, standard.means))
    finite(edges[0], f"the far tail of {name}")
    finite(edges[-1], f"the far tail of {name}")
    if not (np.diff(edges) > 0).all() or not (np.diff(means) > 0).all():
        raise InputError(f"{name} is too narrow here to cut; give one value instead")
    tails = scale * standard.beyond, scale * standard.below
    return Law({"name": name, **parameters}, edges, standard.chances, means, *tails)


@lru_cache(256)
def _standard(name: str, shapes: tuple[float, ...], support: int, sense: str) -> Law:
    """At location 0 and scale 1, so that items which differ only in those share the work."""
    law = _family(name)(*shapes)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        least, most = map(float, law.support())
        if math.isnan(least):
            raise InputError(f"{', '.join(f'{s:g}' for s in shapes)} is no valid shape for {name}")
        if not math.isfinite(mean := float(law.mean())):
            raise InputError(f"{name} has no finite mean with these parameters")
        below, size = 0.0, mean - least
        if least == -math.inf:
            size = float(law.isf(0.25) - law.ppf(0.25))
            least = max(float(law.ppf(RAREST)), mean - FARTHEST_BELOW * size)
            below = _mean_below(law, name, least, size)
        ends = _cell_ends(law, least, min(most, least + FARTHEST * size), support)
        areas, beyond = _checked_areas(law, name, ends, mean + below, size, ends[-1] < most)
        above = np.append(1.0, law.sf(ends[1:]))
        return _in_bins(ends, above, areas, (beyond, below), support, sense)


def _mean_below(law: Any, name: str, edge: float, size: float) -> float:
    """E(edge − X)⁺. On a logarithmic scale even a heavy tail dies away quickly."""
    from scipy.integrate import quad

    area, error = quad(lambda y: law.cdf(edge - size * math.expm1(y)) * size * math.exp(y), 0, 200)
    if not error <= ACCURACY * size:
        raise InputError(f"{name} cannot be integrated accurately here; give values and probs")
    return float(area)


def _cell_ends(law: Any, least: float, most: float, support: int) -> Floats:
    """They crowd towards both tails, since chances there change by factors."""
    from scipy.special import expit

    tails = expit(np.linspace(math.log(RAREST), 0.0, max(CELLS, 40 * support) // 2))
    middle = np.linspace(0, 1, max(CELLS, 4 * support) // 4)[1:-1]
    ends = np.concatenate([law.ppf(tails), law.ppf(middle), law.isf(tails)])
    is_capped = law.support()[1] < math.inf or (ends >= most).any()
    inner = ends[(least < ends) & (ends < most)]
    return np.unique(np.concatenate([[least], inner, [most] * bool(is_capped)]))


def _areas(law: Any, ends: Floats, nodes: int) -> Floats:
    """For each cell, the integral of the chance of exceeding a value."""
    places, weights = np.polynomial.legendre.leggauss(nodes)
    halves = np.diff(ends)[:, None] / 2
    return (law.sf(ends[:-1, None] + halves * (places + 1)) * weights * halves).sum(axis=1)


def _checked_areas(
    law: Any, name: str, ends: Floats, mean: float, size: float, has_tail: bool
) -> tuple[Floats, float]:
    """The areas, and what is left of the mean for the tail beyond them."""
    areas = _areas(law, ends, NODES)
    beyond, allowed = mean - ends[0] - math.fsum(areas), ACCURACY * size
    error = np.abs(areas - _areas(law, ends, NODES // 2)).sum()
    if not (error <= allowed and -allowed <= beyond <= (math.inf if has_tail else allowed)):
        raise InputError(f"{name} cannot be integrated accurately here; give values and probs")
    return areas, max(beyond, 0.0) * has_tail


def _in_bins(
    ends: Floats, above: Floats, areas: Floats, tails: tuple[float, float], support: int, sense: str
) -> Law:
    """`above` is the chance of exceeding each of the cells' ends."""
    masses, power = np.maximum(-np.diff(above), 0.0), CROWDING[sense]
    lengths = np.append(0.0, np.cumsum(masses**power * np.diff(ends) ** (1 - power)))
    firsts = np.searchsorted(lengths, lengths[-1] * np.arange(support) / support)
    firsts = np.unique(np.minimum(firsts, len(masses) - 1))
    firsts = firsts[np.diff(np.append(above[firsts], 0.0)) < 0]
    edges, passing = np.append(ends[firsts], ends[-1]), np.append(above[firsts], 0.0)
    # By parts, E[X − a; a < X ≤ b] is the integral of P(X > x) − P(X > b) from a to b.
    rises = np.add.reduceat(areas, firsts) - passing[1:] * np.diff(edges)
    rises[-1] += tails[0]
    rises[0] -= tails[1]
    chances = -np.diff(passing)
    return Law({}, edges, chances, edges[:-1] + rises / chances, *tails)

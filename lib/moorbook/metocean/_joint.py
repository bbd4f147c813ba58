"""The joint distribution of significant wave height and wave period."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats
from scipy.special import gamma

from moorbook._arrays import Real, finite, positive
from moorbook._constants import THREE_HOURS
from moorbook._errors import InputError, suggestion

SPREADS = ("variance", "standard deviation")


@dataclass(frozen=True)
class SeaStateModel:
    """f(hs, period) = f(hs) f(period | hs), for sea states that each last `duration` seconds.

    `hs` is a frozen scipy distribution in m. `period` maps Hs to a frozen distribution in s.
    """

    hs: Any
    period: Callable[[ArrayLike], Any]
    duration: float = THREE_HOURS

    def __post_init__(self) -> None:
        positive("duration", self.duration)

    def density(self, hs: ArrayLike, period: ArrayLike) -> Real:
        """Probability per m of Hs and per s of period."""
        return self.hs.pdf(hs) * self.period(hs).pdf(period)


@dataclass(frozen=True)
class GivenHs:
    """A centre a1 + a2 h^a3 and a spread b1 + b2 exp(−b3 h), for a variable given Hs = h."""

    a1: float
    a2: float
    a3: float
    b1: float
    b2: float
    b3: float

    def _at(self, hs: ArrayLike, spread: str) -> tuple[Real, Real]:
        h = positive("hs", hs)
        centre = self.a1 + self.a2 * h**self.a3
        return centre, positive(spread, self.b1 + self.b2 * np.exp(-self.b3 * h))


@dataclass(frozen=True)
class LognormalPeriod(GivenHs):
    """ln T given Hs = h is normal, with mean a1 + a2 h^a3 and spread b1 + b2 exp(−b3 h).

    Sources differ on whether that `spread` is the "variance" or the "standard deviation".

    Call it with Hs in m for the frozen distribution of the period T in s.
    """

    spread: str = "variance"

    def __post_init__(self) -> None:
        if self.spread not in SPREADS:
            raise InputError(
                f"There is no spread {self.spread!r}. {suggestion(self.spread, SPREADS)}"
            )

    def __call__(self, hs: ArrayLike) -> Any:
        """The frozen distribution of the period in s, for Hs in m."""
        mean, spread = self._at(hs, f"The {self.spread} of ln T")
        deviation = np.sqrt(spread) if self.spread == "variance" else spread
        return stats.lognorm(deviation, scale=np.exp(mean))


@dataclass(frozen=True)
class LognormalSpeed:
    """Wind or current given Hs = h is lognormal, with the median `level` × h^`power` in m/s.

    `deviation` is the standard deviation of its logarithm.
    """

    level: float
    power: float
    deviation: float

    def __call__(self, hs: ArrayLike) -> Any:
        """The frozen distribution of the speed in m/s, for Hs in m."""
        median = positive("level", self.level) * positive("hs", hs) ** self.power
        return stats.lognorm(positive("deviation", self.deviation), scale=median)


class WeibullWind(GivenHs):
    """Wind speed given Hs = h is Weibull, with mean a1 + a2 h^a3 and CoV b1 + b2 exp(−b3 h).

    Call it with Hs in m for the frozen distribution of the speed in m/s.
    """

    def __call__(self, hs: ArrayLike) -> Any:
        """The frozen distribution of the speed in m/s, for Hs in m."""
        mean, cov = self._at(hs, "The CoV of the wind")
        shapes = np.geomspace(200, 0.3, 2000)
        shape = np.interp(cov**2, gamma(1 + 2 / shapes) / gamma(1 + 1 / shapes) ** 2 - 1, shapes)
        return stats.weibull_min(shape, scale=np.maximum(mean, 0.1) / gamma(1 + 1 / shape))


def lognormal_weibull(
    log_mean: float, log_deviation: float, shift: float, scale: float, shape: float
) -> Any:
    """A frozen distribution of Hs in m: lognormal up to `shift` m, and Weibull above it.

    `log_mean` and `log_deviation` are those of ln Hs. The Weibull part has a `scale` in m and a
    `shape`.

    After Haver and Nyhus, "A wave climate description for long term response calculations". Rounded
    parameters leave a small step at the shift; a step above 1 % is refused.
    """
    median = np.exp(finite("log_mean", log_mean))
    body = stats.lognorm(positive("log_deviation", log_deviation), scale=median)
    tail = stats.weibull_min(positive("shape", shape), scale=positive("scale", scale))
    step = abs(body.cdf(positive("shift", shift)) - tail.cdf(shift))
    if step > 0.01:
        raise InputError(
            f"The lognormal and Weibull parts differ by {step:.3f} in probability at the shift "
            f"of {shift:g} m, where they should meet. Check the order of the parameters."
        )

    def below_or_above(method: str, x: Real) -> Real:
        return np.where(x <= shift, getattr(body, method)(x), getattr(tail, method)(x))

    def inverse(method: str, p: Real) -> Real:
        high = getattr(tail, method)(p)
        return np.where(high > shift, high, np.minimum(getattr(body, method)(p), shift))

    class LognormalWeibull(stats.rv_continuous):  # type: ignore[misc]
        def _pdf(self, x: Real) -> Real:
            return below_or_above("pdf", x)

        def _cdf(self, x: Real) -> Real:
            return below_or_above("cdf", x)

        def _sf(self, x: Real) -> Real:
            return below_or_above("sf", x)

        def _ppf(self, p: Real) -> Real:
            return inverse("ppf", p)

        def _isf(self, p: Real) -> Real:
            return inverse("isf", p)

    return LognormalWeibull(a=0, name="lognormal_weibull")()

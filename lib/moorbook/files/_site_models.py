"""Joint models of sites, from a table of their parameters such as papers print."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import optimize, stats

from moorbook._constants import YEAR
from moorbook._errors import InputError
from moorbook.files._named import read_table
from moorbook.files._tables._source import FilePath, naming
from moorbook.metocean import LognormalPeriod, SeaStateModel, Site, Weather, lognormal_weibull
from moorbook.metocean._fit_site import assumed_current, assumed_wind

Row = dict[str, Any]
_PERIOD = "a1", "a2", "a3", "b1", "b2", "b3"
_LOGNORMAL_WEIBULL = "log_mean", "log_deviation", "shift", "scale", "shape"
_NUMBERS = (
    *_PERIOD,
    *_LOGNORMAL_WEIBULL,
    *("location", "exponent", "hours", "rate", "lowest", "wind_100", "current_10"),
    *(f"{flow}_{name}" for flow in ("wind", "current") for name in ("power", "scatter", "veer")),
)
_USUAL_DEVIATIONS = 0.025, 0.2  # Of ln Tp in the 100-year sea. Open sites have about 0.07.


def read_site_models(path: FilePath, design_weather: FilePath | None = None) -> dict[str, Site]:
    """A `Site` for each row, by the name in its column `site`, in lower case.

    docs/files.md lists the columns. The column `spread` says whether b1 to b3 give the variance or
    the standard deviation of ln Tp. Blank parameters are fitted to the site's rows in the table
    `design_weather`. Each site's `notes` say what was assumed.
    """
    conditions = read_design_weather(design_weather) if design_weather else {}
    table = read_table(path, text=["site", "spread"])
    sites = {}
    with naming(path):
        for row in table.to_dict("records"):
            name = row.get("site", "").casefold()
            if name in sites:
                raise InputError("each row needs a name of its own in the column 'site'.")
            try:
                sites[name] = _site(row, [*conditions.get(name, {}).values()])
            except InputError as error:
                raise InputError(f"{name or 'the site'}: {error}") from None
    return sites


def read_design_weather(path: FilePath) -> dict[str, dict[str, Weather]]:
    """For each site, its design conditions by name."""
    table = read_table(path, text=["condition", "site"])
    found: dict[str, dict[str, Weather]] = {}
    with naming(path):
        for name in ("condition", "site", "hs", "tp", "wind", "current"):
            if name not in table:
                raise InputError(f"design weather needs a column {name!r}.")
        for row in table.itertuples():
            weather = Weather(row.hs, row.tp, row.wind, row.current)
            found.setdefault(row.site.casefold(), {})[row.condition] = weather
    return found


def _site(row: Row, conditions: list[Weather]) -> Site:
    # A blank is NaN among numbers, and empty text in a column that is all blank.
    given = {name: row[name] for name in _NUMBERS if name in row and row[name] not in ("", None)}
    given = {name: value for name, value in given.items() if value == value}
    for name, value in given.items():
        if isinstance(value, str):
            raise InputError(f"{name} must be a number, not {value!r}.")
    notes: list[str] = []
    given["spread"] = _spread(row, notes)
    if "scale" not in given and conditions:
        given = _through(conditions, given)
    site = _waves(given)

    wind, current = given.get("wind_100"), given.get("current_10")
    if wind is None:
        wind = max(one.wind for one in conditions) if conditions else assumed_wind(site, notes)
    if current is None:
        current = max(one.current for one in conditions) if conditions else assumed_current(notes)
    site = site.with_wind(wind, 100, **_growth(given, "wind"))
    site = site.with_current(current, 10, **_growth(given, "current"))

    hs, _ = site.contour(100)
    (deviation,) = site.waves.period(hs.max()).args
    if not _USUAL_DEVIATIONS[0] < deviation < _USUAL_DEVIATIONS[1]:
        notes.append(
            f"In the 100-year sea, ln Tp has a standard deviation of {deviation:.2g}, where about "
            f"0.07 is usual. Check that b1 to b3 give its {given['spread']}, as spread says."
        )
    veers = {name: given[name] for name in ("wind_veer", "current_veer") if name in given}
    return replace(site, notes=tuple(notes), **veers)


def _spread(given: Row, notes: list[str]) -> str:
    if given.get("spread") == "":
        raise InputError("spread is blank. Write 'variance' or 'standard deviation'.")
    if "spread" in given:
        return str(given["spread"]).casefold()
    # The first release's two tables had no such column, and each had its own meaning.
    spread = "variance" if "shift" in given else "standard deviation"
    notes.append(f"There is no column spread, so b1 to b3 are taken to give the {spread} of ln Tp.")
    return spread


def _waves(given: Row) -> Site:
    needed = _LOGNORMAL_WEIBULL if "shift" in given else ("shape", "scale")
    if missing := [name for name in (*needed, *_PERIOD) if name not in given]:
        raise InputError(
            f"{', '.join(missing)} must be given. Only a site with rows of design weather may "
            "leave scale, a1, a2 and b1 blank."
        )
    if "shift" in given:
        hs = lognormal_weibull(*(given[name] for name in needed))
    elif "exponent" in given:
        hs = stats.exponweib(
            given["exponent"], given["shape"], given.get("location", 0), given["scale"]
        )
    else:
        hs = stats.weibull_min(given["shape"], given.get("location", 0), given["scale"])
    if np.isnan(hs.median()):
        raise InputError("shape, scale and exponent must be above 0.")
    period = LognormalPeriod(**{name: given[name] for name in (*_PERIOD, "spread")})
    waves = SeaStateModel(hs, period, 3600 * given.get("hours", 3))
    return Site(waves, states_per_year=given.get("rate"), lowest_hs=given.get("lowest", 0.0))


def _through(conditions: list[Weather], given: Row) -> Row:
    """The parameters whose 100-year contour has the conditions on its steep side, up to its top."""
    if "shape" not in given:
        raise InputError("shape must be given.")
    hs, tp = np.array([(one.hs, one.tp) for one in conditions]).T
    n_states = 100 * given.get("rate", YEAR / (3600 * given.get("hours", 3)))
    scale = (hs.max() - given.get("location", 0)) / np.log(n_states) ** (1 / given["shape"])

    def trial(unknowns: Any) -> Row:
        a1, a2, b1 = unknowns
        return given | {"scale": scale, "a1": a1, "a2": a2, "b1": abs(b1)}

    def misfit(unknowns: Any) -> Any:
        heights, periods = _waves(trial(unknowns)).contour(100, n_points=721)
        steep_side = slice(len(heights) // 2, None)
        return np.interp(hs, heights[steep_side], periods[steep_side]) - tp

    return trial(optimize.least_squares(misfit, [2, 0.1, 0.05]).x.round(4))


def _growth(given: Row, flow: str) -> dict[str, float]:
    columns = {"power": f"{flow}_power", "deviation": f"{flow}_scatter"}
    return {name: given[column] for name, column in columns.items() if column in given}

"""The terrain, the clutter and the propagation model that a study's options name."""

from dataclasses import replace
from pathlib import Path

from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths
from geosharing.errors import Words
from geosharing.options.base import warn_if_given
from geosharing.options.common import GasOptions, PathOptions, PropagationOptions, TerrainOptions
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.propagation.refractivity_maps import RefractivityMaps
from geosharing.propagation.registry import model_class
from geosharing.runtime import journal
from geosharing.terrain.clutter import Clutter
from geosharing.terrain.dem import Dem
from geosharing.terrain.tiles import given_crs


def read_environment(options: TerrainOptions) -> Environment:
    """Enough for slant paths. `with_ground_paths` adds what terrestrial ones need."""
    dem = None
    if options.terrain:
        sea_level = options.missing_terrain == "sea-level"
        dem = Dem.open(options.terrain, sea_level, options.terrain_unit, options.terrain_crs)
        _say_where_crs_applies(dem, options.terrain_crs)
    else:
        journal.note("no-terrain", "No terrain was given: the Earth is smooth and at sea level.")
    air = read_gases(options) if isinstance(options, GasOptions) else Atmosphere()
    return Environment(dem, not options.no_refraction, options.profile_step_m, atmosphere=air)


def _say_where_crs_applies(dem: Dem, crs: str | None) -> None:
    given = given_crs(crs)
    tiles = dem.rasters.tiles
    if given and (others := [t.name for t in tiles if t.states_crs and not t.crs.equals(given)]):
        journal.note(
            "terrain-crs-not-applied",
            "{--terrain-crs} does not apply to rasters that state their own system: {files}.",
            files=others,
        )


def read_gases(options: GasOptions) -> Atmosphere:
    if options.no_gases:
        warn_if_given(options, "water_vapour_g_m3")
    return Atmosphere(gases=not options.no_gases, given_vapour_g_m3=options.water_vapour_g_m3)


def with_ground_paths(environment: Environment, options: PathOptions) -> Environment:
    terrestrial = replace(terrestrial_paths(options), profile_step_m=options.profile_step_m)
    if not (options.clutter and terrestrial.model.uses_profile):
        warn_if_given(options, "clutter")
        return replace(environment, terrestrial=terrestrial)
    if environment.dem and environment.dem.is_surface_model:
        journal.warn(
            "clutter-on-surface-model",
            "The terrain is a surface model, which already holds trees and buildings. With "
            "{--clutter} they count twice, and losses come out too high.",
        )
    if options.terminal_clutter != "none":
        journal.warn(
            "clutter-counted-twice",
            "{--clutter} and {--terminal-clutter} both count the buildings near a terminal.",
        )
    return replace(environment, terrestrial=terrestrial, clutter=read_clutter(options))


def read_clutter(options: PathOptions) -> Clutter:
    files = [Path(each).expanduser() for each in options.clutter]
    return Clutter.open(files, options.clutter_kind, given_crs(options.terrain_crs))


def terrestrial_paths(options: PropagationOptions) -> TerrestrialPaths:
    """The model that the options name, with its climate, on the smooth Earth."""
    model = model_class(options.propagation)
    atmosphere = read_gases(options)
    if model.uses_climate:
        atmosphere = _with_refractivity(atmosphere, options, model.title)
        atmosphere = replace(atmosphere, worst_month=options.worst_month)
    else:
        warn_if_given(options, "time_percent", "worst_month", "delta_n", "n0", "refractivity_maps")
    if not model.uses_locations:
        warn_if_given(options, "location_percent")
    elif options.location_percent != 50:
        _say_what_locations_mean(options)
    chosen = model(atmosphere, options.location_percent)
    return TerrestrialPaths(chosen, options.time_percent, options.terminal_clutter)


def _say_what_locations_mean(options: PropagationOptions) -> None:
    if options.location_percent > 50 and not options.predicts_service:
        journal.warn(
            "locations-understate-interference",
            "With {--location-percent} at {percent:g}, interference is stronger than reported at "
            "{percent:g} % of the locations, so a margin does not show protection. Use 50, as "
            "border agreements do, or less.",
            percent=options.location_percent,
        )
    journal.note(
        "location-variability",
        "{--location-percent} counts the locations in a square of 100 m. It has no effect on a "
        "receiver at sea, or 10 m or more above the clutter (above the ground, if there is no "
        "{--clutter}).",
    )


def _with_refractivity(
    atmosphere: Atmosphere, options: PropagationOptions, model: Words
) -> Atmosphere:
    atmosphere = replace(atmosphere, delta_n=options.delta_n, n0=options.n0)
    if isinstance(options, PathOptions) and options.refractivity_maps:
        folder = Path(options.refractivity_maps).expanduser()
        return replace(atmosphere, maps=RefractivityMaps.open(folder))
    delta_n, n0 = atmosphere.refractivity_at(0, 0)  # without maps, the same everywhere
    if None in (options.delta_n, options.n0):
        journal.note(
            "default-climate",
            "{model} ran with ΔN = {delta_n:g} and N0 = {n0:g}, for a temperate climate. Give "
            "{--delta-n} and {--n0} for your region, or {--refractivity-maps}.",
            model=model,
            delta_n=delta_n,
            n0=n0,
        )
    journal.resolve("delta_n", delta_n)
    journal.resolve("n0", n0)
    return atmosphere

"""rain-mask: the I/N mask of ITU-R F.1669, Annex 1, for one link."""

import numpy as np
import pandas as pd

from geosharing.arrays import Floats
from geosharing.messages import Message, phrase
from geosharing.options.rain_mask import FADE_MARGINS, MASK, Options
from geosharing.propagation import rain_cells
from geosharing.propagation.rain import rain_fade_db
from geosharing.radio import arc_criteria
from geosharing.radio.arc_criteria import MASKS, NOISE_ALLOWANCE_DB, STEADY_I_OVER_N_DB
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.runtime.units import in_units
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.table import layer

_OFFSETS, _UNITS = 121, 4


def run(options: Options) -> Result:
    margin_db = _fade_margin_db(options)
    offset_deg = (options.widest_offset_deg * np.linspace(0, 1, _OFFSETS) ** 2).round(4)
    cell, parts = _cell(options), np.array_split(offset_deg, _UNITS)

    def unit(number: int) -> Floats:
        return rain_cells.allowed_by_offset_db(cell, options.length_km, margin_db, parts[number])

    label = phrase("Moving the rain cell")
    i0_n0_db = np.concatenate(list(in_units(unit, len(parts), label, threaded=True)))
    level_db = i0_n0_db - NOISE_ALLOWANCE_DB
    columns = {
        "offset_deg": offset_deg,
        "i_over_n_db": level_db,
        "i0_over_n0_db": i0_n0_db,
        "correlated_fraction": arc_criteria.correlated_fraction(margin_db, i0_n0_db).clip(0, 1),
    } | {f"{name}_db": mask.level_db(offset_deg) for name, mask in MASKS.items()}
    margins = [
        {"objective": name, "fade_margin_db": margin_db + step_db}
        for name, step_db in arc_criteria.MARGIN_STEPS_DB.items()
    ]
    budget = [
        (phrase("Fade margin for severely errored seconds"), margin_db, "dB"),
        (phrase("I0/N0 allowed for steady interference"), arc_criteria.STEADY_I0_OVER_N0_DB, "dB"),
        (phrase("I0/N0 allowed on the axis"), i0_n0_db[0], "dB"),
        (phrase("Allowance for interference within the service"), NOISE_ALLOWANCE_DB, "dB"),
        (phrase("I/N allowed on the axis"), level_db[0], "dB"),
    ]
    layers = {
        "mask": layer(pd.DataFrame(columns), MASK),
        "fade_margins": layer(margins, FADE_MARGINS),
        "budget": budget_layer(
            phrase("{length_km:g} km link", length_km=options.length_km), budget
        ),
    }
    summary = [
        _shape_in_words(offset_deg, level_db),
        Message(
            "rain-fade-margin",
            "The fade margin is {margin_db:.1f} dB. Against kTBF alone the peak is {peak_db:+.1f} "
            "dB, which is how F.1669 states its own.",
            margin_db=margin_db,
            peak_db=i0_n0_db[0],
        ),
    ]
    return Result(layers, {}, summary, False, "fade_margins")


def _shape_in_words(offset_deg: Floats, level_db: Floats) -> Message:
    if len(ends_deg := offset_deg[level_db < STEADY_I_OVER_N_DB + 0.01]):
        return Message(
            "rain-mask-ends",
            "I/N may reach {peak_db:+.1f} dB towards the arc; the mask reaches −10 dB at "
            "{offset_deg:.1f}° to either side.",
            peak_db=level_db[0],
            offset_deg=ends_deg[0],
        )
    return Message(
        "rain-mask-cut",
        "I/N may reach {peak_db:+.1f} dB towards the arc; the mask is cut from {edge_db:+.1f} to "
        "−10 dB at {offset_deg:g}° to either side.",
        peak_db=level_db[0],
        edge_db=level_db[-1],
        offset_deg=offset_deg[-1],
    )


def _fade_margin_db(options: Options) -> float:
    if options.fade_margin_db is not None:
        return options.fade_margin_db
    assert options.rain_rate_mm_h is not None and options.latitude_deg is not None
    journal.warn(
        "fade-margin-from-rain",
        "The fade margin is the one that the rain calls for. The mask holds only if the link "
        "has that margin, net of any power control.",
    )
    link = options.model_dump(
        include={"frequency_mhz", "polarization", "latitude_deg", "time_percent"}
    )
    return rain_fade_db(options.length_km, options.rain_rate_mm_h, **link)


def _cell(options: Options) -> rain_cells.RainCell:
    if options.cell == "cylindrical":
        return rain_cells.CylindricalCell(options.cell_radius_km, options.cell_attenuation_db_km)
    wave = options.frequency_mhz, options.polarization
    return rain_cells.ExponentialCell.of(options.peak_rain_mm_h, *wave)

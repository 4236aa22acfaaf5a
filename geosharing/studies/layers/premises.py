"""The layer `premises`, and what it comes to."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.scenario.extents import coordinates
from geosharing.analysis.service.carriers import Carrier
from geosharing.analysis.service.downlinks import Downlinks
from geosharing.arrays import Bools
from geosharing.messages import Message, phrase
from geosharing.options.layers.service import PREMISES
from geosharing.runtime import journal
from geosharing.studies.layers.table import layer
from geosharing.systems.platforms import Platform
from geosharing.systems.premises import Premises

_NO_SIGNAL, _WEAK = phrase("out of reach"), phrase("signal too weak")
_OWN, _FOREIGN = phrase("own interference"), phrase("foreign interference")


def premises_layer(
    premises: Sequence[Premises], near: Bools, links: Downlinks, required_db: float
) -> pd.DataFrame:
    """`links` lead to the premises that are `near`."""
    table = _judged(links, required_db).set_axis(np.flatnonzero(near))
    table = table[np.isfinite(table.signal_dbm)].reindex(range(len(premises)))
    table["served"] = table.margin_db >= 0
    reasons = {
        _NO_SIGNAL: table.signal_dbm.isna(),
        _WEAK: table.c_over_n_db < required_db,
        _FOREIGN: table.foreign_i_over_n_db > table.own_i_over_n_db,
        _OWN: ~table.served,
    }
    reason = np.select(list(reasons.values()), list(map(journal.cell_text, reasons)), "")
    table = table.assign(
        name=[each.name for each in premises],
        weight=[each.weight for each in premises],
        reason=np.where(table.served, "", reason),
        geometry=shapely.points(*coordinates(premises)),
    )
    return layer(table, PREMISES)


def _judged(links: Downlinks, required_db: float) -> pd.DataFrame:
    found, carriers = links.reception, links.service.carriers
    names, facing = (
        np.array([each.name for each in carriers], object),
        links.exposure.facing(found.server),
    )
    ratio_db, suffers = (
        found.c_over_n_plus_i_db,
        np.fmax(found.own_dbw, found.foreign_dbw) > -np.inf,
    )
    columns = {
        "server": names[found.server],
        "signal_dbm": found.signal_dbw.astype(float) + 30,
        "c_over_n_plus_i_db": ratio_db,
        "margin_db": ratio_db - required_db,
        "c_over_n_db": found.signal_dbw - found.noise_dbw,
        "own_i_over_n_db": found.own_dbw - found.noise_dbw,
        "foreign_i_over_n_db": found.foreign_dbw - found.noise_dbw,
        "worst_interferer": np.where(suffers, names[found.worst_interferer], None),  # type: ignore[call-overload]
        "azimuth_deg": facing.azimuth_deg % 360,
        "elevation_deg": facing.elevation_deg,
    }
    if any(each.is_own_beam for each in carriers):
        pairs = zip(found.server.tolist(), found.beam.tolist(), strict=True)
        columns["beam"] = [_beam_name(carriers[server], beam) for server, beam in pairs]
    return pd.DataFrame(columns)


def _beam_name(carrier: Carrier, beam: int) -> str | None:
    return carrier.emitter.beam_names[beam] if isinstance(carrier.emitter, Platform) else None


def premises_findings(table: pd.DataFrame, required_db: float) -> list[Message]:
    served, count = int(table.served.sum()), len(table)
    findings = [
        Message(
            "premises-served",
            "{served:,} of {count:,} premises ({percent:.1f}%) are served, with a C/(N+I) of "
            "{required_db:g} dB or more.",
            served=served,
            count=count,
            percent=100 * served / count,
            required_db=required_db,
        )
    ]
    if (table.weight != 1).any() and (whole := float(table.weight.sum())):
        weight = float(table.weight[table.served].sum())
        findings.append(
            Message(
                "weight-served",
                "By weight, that is {weight:,.10g} of {whole:,.10g} ({percent:.1f}%).",
                weight=weight,
                whole=whole,
                percent=100 * weight / whole,
            )
        )
    counts = table.reason.value_counts()
    if reasons := [
        phrase("{reason}: {count:,}", reason=each, count=int(counts[each.text("python")]))
        for each in (_WEAK, _OWN, _FOREIGN, _NO_SIGNAL)
        if each.text("python") in counts
    ]:
        findings.append(
            Message("premises-not-served", "Not served, by cause: {reasons}.", reasons=reasons)
        )
    return findings

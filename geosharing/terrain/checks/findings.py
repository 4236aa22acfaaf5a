"""What the checks found in the pixels, summed up for the whole run."""

from typing import NamedTuple

from geosharing.messages import Message, phrase


class Fill(NamedTuple):
    """A value that stands for no data in a file, and one place that has it."""

    file: str
    value_m: float
    lon_deg: float
    lat_deg: float


class PlacedSpike(NamedTuple):
    file: str
    lon_deg: float
    lat_deg: float
    tip_m: float
    ground_m: float


class Step(NamedTuple):
    height_m: float
    file: str
    lon_deg: float
    lat_deg: float


def spikes_levelled(found: set[PlacedSpike]) -> Message:
    by_place = {(each.lon_deg, each.lat_deg): each for each in sorted(found)}
    ranked = sorted(by_place.values(), key=lambda each: -abs(each.tip_m - each.ground_m))
    return Message(
        "terrain-spikes",
        "Spikes or pits that cannot be real ground were levelled ({count:,} in all), "
        "the largest being {spikes}. "
        "They shield nothing, and nothing stands on them.",
        "warning",
        count=len(ranked),
        spikes=[
            phrase(
                "{tip_m:,.0f} m on ground of {ground_m:,.0f} m in {file} (longitude "
                "{lon_deg:.4f}, latitude {lat_deg:.4f})",
                **each._asdict(),
            )
            for each in ranked[:3]
        ],
    )


def fills_taken_as_voids(fills: set[Fill]) -> Message:
    first = min(fills)
    return Message(
        "terrain-fill",
        "{files}: inland pixels of exactly {value_m:g} m end at a sheer step, as at longitude "
        "{lon_deg:.4f}, latitude {lat_deg:.4f}. They are a fill and not ground, and were taken as "
        "having no heights.",
        "warning",
        files=sorted({each.file for each in fills}),
        value_m=first.value_m,
        lon_deg=first.lon_deg,
        lat_deg=first.lat_deg,
    )


def steps_too_high(steps: set[Step]) -> Message:
    return Message(
        "terrain-step-too-high",
        "{file}: the ground steps by {height_m:,.0f} m from one pixel to the next at longitude "
        "{lon_deg:.4f}, latitude {lat_deg:.4f}, which no real cliff does. It was left as it is, "
        "and may shield what it should not. Mend the file, or use other terrain.",
        "warning",
        **max(steps)._asdict(),
    )

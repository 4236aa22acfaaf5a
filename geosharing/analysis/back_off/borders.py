"""A pfd limit in a neighbour's territory, as a constraint on the powers."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from geosharing.analysis.back_off.controls import Setting, backed_off, band_of, joined
from geosharing.analysis.back_off.tight_points import least_margin_db, recording, tight_points
from geosharing.analysis.compliance.border_check import BorderCheck
from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.link.platform_source import PlatformSource
from geosharing.analysis.link.sources import arrival_at
from geosharing.analysis.scenario.places import Sites
from geosharing.analysis.worst_point.from_ground import GroundSearch
from geosharing.arrays import Floats, from_db
from geosharing.messages.message import Message, phrase
from geosharing.systems.transmitters import Emitter

_PLACES_PER_ROUND = 2500


class BorderConstraint:
    """A border check must come out `compliant`, the territory beyond the search radius included."""

    def __init__(self, check: BorderCheck) -> None:
        self.emitters: Sequence[Emitter] = check.group.emitters
        self.before = recording(check, self.emitters)
        self._latest: tuple[Floats, BorderCheck] | None = None

    @cached_property
    def margin_before_db(self) -> float:
        return least_margin_db(self.before)

    def check_at(self, setting: Setting) -> BorderCheck:
        """The border check with the powers lowered by this setting."""
        cut_db = joined(setting, self.emitters)
        if not cut_db.any():
            return self.before
        if self._latest and np.array_equal(self._latest[0], cut_db):
            return self._latest[1]
        check = recording(self.before, [backed_off(each, setting[each]) for each in self.emitters])
        if np.ptp(cut_db) == 0:  # one cut for all moves every margin alike: no need to search
            worst, shift_db = self.before.worst, float(cut_db[0])
            vars(check)["worst"] = replace(worst, margin_db=worst.margin_db + shift_db)
            vars(check)["margin_beyond_db"] = self.before.margin_beyond_db + shift_db
        else:
            self._latest = cut_db, check
        return check

    def margin_db(self, setting: Setting) -> float:
        cut_db = joined(setting, self.emitters)
        if np.ptp(cut_db) == 0:
            return self.margin_before_db + float(cut_db[0])
        return least_margin_db(self.check_at(setting))

    def rows(self, setting: Setting) -> Floats:
        cut_db, limit = joined(setting, self.emitters), self.before.limit
        if len(cut_db) == 1:
            return from_db([[-self.margin_before_db]])
        check = self.check_at(setting) if np.ptp(cut_db) else self.before
        least_margin_db(check)  # its margin may have come from a unit, without its places
        rows: list[Floats] = [np.empty((0, len(cut_db)))]
        for ground, points in tight_points(check, _PLACES_PER_ROUND):
            search = replace(self.before.search, ground=ground)
            rows.append(shares_of_limit(search.pfd_margin(limit), search.sites(points, limit)))
        if isinstance(check.search, GroundSearch) and np.isfinite(check.margin_beyond_db):
            rows.append(self._uses_beyond(setting)[None])
        return np.concatenate(rows)

    def _uses_beyond(self, setting: Setting) -> Floats:
        """The row for the territory beyond the search radius.

        The estimate for a sum of ground transmitters belongs to no one place, so it is shared among
        them in proportion to their own estimates.
        """
        own = from_db([-recording(self.before, [each]).margin_beyond_db for each in self.emitters])
        kept = from_db(-joined(setting, self.emitters))
        return own * from_db(-self.check_at(setting).margin_beyond_db) / (own @ kept)

    def obstacle(self, setting: Setting) -> Message:
        check = self.check_at(setting)
        group, neighbour, limit = check.source, check.neighbour, check.limit.name
        if check.worst.margin_db >= 0:
            return phrase(
                "{group} may exceed {limit} by {excess_db:.2f} dB in the part of {neighbour} "
                "beyond {--radius-km}, which was not searched",
                group=group,
                limit=limit,
                excess_db=-check.margin_beyond_db,
                neighbour=neighbour,
            )
        place = check.search.sites(np.array([check.worst.point]), check.limit).place_name()
        return phrase(
            "{group} exceeds {limit} by {excess_db:.2f} dB on the territory of {neighbour}, at "
            "{place}",
            group=group,
            limit=limit,
            excess_db=-check.worst.margin_db,
            neighbour=neighbour,
            place=place,
        )


def shares_of_limit(pfd_margin: PfdMargin, sites: Sites) -> Floats:
    """The share of the limit that each control (columns) takes, in each window at each site."""
    columns = []
    for source, shares in zip(pfd_margin.sources, pfd_margin.shares, strict=True):
        band = band_of(source.emitter)
        used = np.zeros((sites.count, len(band)), np.float32)
        if arrival := arrival_at(source, sites):
            by_beam = isinstance(source, PlatformSource) and source.beam_flux_w_m2
            flux_w_m2 = by_beam(sites) if by_beam else arrival.flux_w_m2
            used[:] = (flux_w_m2 * from_db(-pfd_margin.limit.level_dbw_m2(arrival.arrival_deg))).T
        columns.append((shares[:, None, band].astype(np.float32) * used).reshape(-1, len(band)))
    rows = np.hstack(columns)
    return rows[rows.sum(axis=1) > 0.5]  # the others can never bind

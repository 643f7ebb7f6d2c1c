"""What the orientation study finds."""

from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from pvdesigner.base.arrays import Array
from pvdesigner.base.months import MONTHS
from pvdesigner.base.notices import Notice
from pvdesigner.base.version import __version__
from pvdesigner.project.orientation import Orientation
from pvdesigner.studies.orientation.closed_form import ClosedForm
from pvdesigner.studies.orientation.planes import Facing
from pvdesigner.studies.orientation.sweep import TrueSurface
from pvdesigner.weather.records import Location

LABELS = {
    "sweep": "Full sweep",
    "cve": "CVE",
    "spc": "SPC",
    "beam_only": "Beam only (paper)",
    "latitude_tilt": "Latitude tilt",
    "roof": "Your roof",
}
"""The planes of a result, in the order of its table."""


@dataclass(frozen=True)
class Finding:
    """One plane and what it yields."""

    tilt_deg: float
    azimuth_deg: float | None
    """None for a flat plane."""
    mean_power_w: float
    """The true mean over daylight at these angles."""
    estimate_w: float | None
    """The method's own figure. None for a plane that no method chose."""
    energy_kwh: float
    """In the chosen months of a mean year."""
    loss_pct: float
    """Against the best plane."""
    gain_pct: float | None
    """Over facing the equator at latitude tilt. None if that plane gets no light."""
    run_time_s: float | None = field(default=None, compare=False)

    @property
    def plane(self) -> Facing:
        return Facing(self.tilt_deg, self.azimuth_deg)


@dataclass(frozen=True)
class PlaneEvaluator:
    """Scores any plane against the best one and against the rule of thumb."""

    surface: TrueSurface
    best: Facing
    latitude_tilt: Facing
    daylight_h: float

    @cached_property
    def _best_and_usual_w(self) -> tuple[float, float]:
        return self.surface.power_w(self.best), self.surface.power_w(self.latitude_tilt)

    def evaluate(
        self, plane: Facing, estimate_w: float | None = None, run_time_s: float | None = None
    ) -> Finding:
        power_w = self.surface.power_w(plane)
        best_w, usual_w = self._best_and_usual_w
        return Finding(
            tilt_deg=plane.tilt_deg,
            azimuth_deg=plane.azimuth_deg,
            mean_power_w=power_w,
            estimate_w=estimate_w,
            energy_kwh=power_w * self.daylight_h / 1000,
            loss_pct=max(100 * (1 - power_w / best_w), 0.0),
            gain_pct=100 * (power_w / usual_w - 1) if usual_w > 0 else None,
            run_time_s=run_time_s,
        )


@dataclass(frozen=True, eq=False)
class OrientationResult:
    """The best plane by each method, and the yield of every other."""

    settings: Orientation
    location: Location
    source: str
    samples: int
    sweep: Finding
    cve: Finding
    spc: Finding | None
    """None if the weather's covariance is singular."""
    beam_only: Finding | None
    """Where all the light counts: the best plane for the beam alone, as in the paper."""
    map_w: Array = field(repr=False)
    """The true mean power, indexed by whole degrees of tilt (0 to 90) and azimuth (0 to 359)."""
    closed_forms: dict[str, ClosedForm] = field(repr=False)
    evaluator: PlaneEvaluator = field(repr=False)
    notes: tuple[Notice, ...]
    """What the study assumed or left out, and where a method cannot be trusted."""
    weather_warnings: tuple[Notice, ...]

    @property
    def latitude_tilt(self) -> Finding:
        return self.evaluator.evaluate(self.evaluator.latitude_tilt)

    @property
    def roof(self) -> Finding | None:
        tilt_deg, bearing = self.settings.roof_tilt_deg, self.settings.roof_azimuth_deg
        if tilt_deg == "off":
            return None
        azimuth_deg = self.location.equator_deg if bearing == "equator" else bearing % 360
        return self.evaluator.evaluate(Facing(tilt_deg, azimuth_deg))

    @property
    def findings(self) -> dict[str, Finding]:
        """The planes that exist, by their keys in :data:`LABELS`."""
        return {name: found for name in LABELS if (found := getattr(self, name))}

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return (*self.weather_warnings, *self.notes)

    @property
    def model(self) -> str:
        """The light that was counted, in words."""
        if self.settings.sky == "beam":
            return "Direct beam only, as in Rezaei et al."
        return f"Whole sky: beam, isotropic diffuse light and albedo {self.settings.albedo:g}."

    @property
    def period(self) -> str:
        """The months that were counted, in words."""
        first, last = self.settings.months
        if (last - first) % 12 == 11:
            return "the whole year"
        return MONTHS[first - 1] if first == last else f"{MONTHS[first - 1]} to {MONTHS[last - 1]}"

    def with_roof(self, settings: Orientation) -> "OrientationResult":
        """Return this result with the roof of ``settings``, which needs no new run."""
        roof = settings.model_dump(include={"roof_tilt_deg", "roof_azimuth_deg"})
        return replace(self, settings=self.settings.model_copy(update=roof))

    def to_dict(self) -> dict[str, Any]:
        """Return plain values. Run times are left out, so that equal input gives equal output."""
        planes: dict[str, Any] = dict.fromkeys(LABELS)
        for name, found in self.findings.items():
            planes[name] = asdict(found)
            del planes[name]["run_time_s"]
            if name in self.closed_forms:
                planes[name]["coefficients"] = asdict(self.closed_forms[name])
        return {
            "version": __version__,
            "weather": self.source,
            "latitude": self.location.latitude_deg,
            "longitude": self.location.longitude_deg,
            "sky": self.settings.sky,
            "model": self.model,
            "months": list(self.settings.months),
            "samples": self.samples,
            "daylight_hours": self.evaluator.daylight_h,
            **planes,
            "warnings": list(self.warnings),
        }

"""Invented studies for questions to be set in. None of their numbers is a finding."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.special import expit


@dataclass(frozen=True)
class Measurement:
    """A numeric predictor."""

    column: str
    words: str  # "each extra {unit} of {words}", "{words}, in {units}"
    unit: str
    units: str
    mean: float
    sd: float

    @property
    def meaning(self) -> str:
        """What its column is."""
        return f"{self.words}, in {self.units}".removeprefix(f"{self.column}, ")

    def draw(self, rng: Generator, rows: int) -> np.ndarray:
        """Draw whole numbers, none of them below 1."""
        return np.maximum(1, rng.normal(self.mean, self.sd, rows).round())


@dataclass(frozen=True)
class Study:
    """The words for a study with a binary outcome, a binary exposure and two measurements.

    The comment on each field is a phrase that it fits in every study.
    """

    unit: str  # "a {unit}", "each {unit}"
    units: str  # "200 {units}"
    outcome: str  # a column
    event: str  # "the odds of {event}"
    had_event: str  # "30 {units} {had_event}", "one {unit} {had_event}"
    exposure: str  # a column
    factor: str  # "{factor} is associated with {event}"
    exposed: str  # "{units} {exposed}", "a {unit} {exposed}"
    unexposed: str
    x: Measurement
    other: Measurement

    def opening(self, rows: int | None = None) -> str:
        """Say what the study is of, and that it is invented."""
        who = f"{rows:,} {self.units}" if rows else self.units
        return f"An invented study of {who} recorded which of them {self.had_event}."

    def legend(self, *columns: str) -> str:
        """Say what the outcome's column means, and each of the other `columns`."""
        meanings = {
            self.outcome: f"1 if the {self.unit} {self.had_event}",
            self.exposure: f"1 for a {self.unit} {self.exposed} and 0 otherwise",
            **{m.column: m.meaning for m in (self.x, self.other)},
        }
        return "; ".join(f"`{name}` is {meanings[name]}" for name in (self.outcome, *columns)) + "."

    def simulate(
        self,
        rng: Generator,
        rows: int,
        intercept: float = -0.7,
        slopes: tuple[float, float, float] = (0.7, 0.6, 0.0),
    ) -> dict[str, np.ndarray]:
        """Draw a table from a logistic model with independent predictors.

        Parameters
        ----------
        rng, rows
            The source of chance, and how many rows to draw.
        intercept
            The log odds of the unexposed, at the mean of both measurements.
        slopes
            For the exposure, and for one standard deviation of `x` and of `other`.

        Returns
        -------
        The columns, by name.
        """
        data = {self.exposure: rng.binomial(1, 0.45, rows).astype(float)}
        log_odds = intercept + slopes[0] * data[self.exposure]
        for each, slope in zip((self.x, self.other), slopes[1:], strict=True):
            data[each.column] = each.draw(rng, rows)
            log_odds += slope * (data[each.column] - each.mean) / each.sd
        return data | {self.outcome: rng.binomial(1, expit(log_odds)).astype(float)}


AGE = Measurement("age", "age", "year", "years", 45, 11)
STUDIES = [
    Study(
        "patient", "patients", "infected", "infection", "developed an infection",
        "smoker", "smoking", "who smoked", "who did not smoke",
        Measurement("age", "age", "year", "years", 58, 12),
        Measurement("duration", "operating time", "minute", "minutes", 95, 20),
    ),
    Study(
        "borrower", "borrowers", "defaulted", "default", "defaulted",
        "renter", "renting", "in a rented home", "in an owned home",
        Measurement("term", "loan term", "month", "months", 40, 11),
        AGE,
    ),
    Study(
        "student", "students", "withdrew", "withdrawal", "withdrew from the course",
        "job", "having a job", "with a job", "without a job",
        Measurement("travel", "travel time", "minute", "minutes", 38, 11),
        Measurement("study", "weekly study time", "hour", "hours", 20, 5),
    ),
    Study(
        "seedling", "seedlings", "died", "death", "died within a year",
        "shaded", "shade", "in the shade", "in the open",
        Measurement("distance", "distance from water", "metre", "metres", 50, 14),
        Measurement("height", "height at planting", "centimetre", "centimetres", 28, 6),
    ),
    Study(
        "subscriber", "subscribers", "cancelled", "cancellation", "cancelled",
        "monthly", "monthly billing", "on monthly billing", "on yearly billing",
        Measurement("price", "monthly price", "euro", "euros", 32, 8),
        AGE,
    ),
    Study(
        "pump", "pumps", "failed", "failure", "failed within a year",
        "outdoors", "outdoor use", "in outdoor use", "in indoor use",
        Measurement("temperature", "running temperature", "degree", "degrees", 62, 9),
        Measurement("hours", "weekly running time", "hour", "hours", 80, 18),
    ),
    Study(
        "resident", "residents", "voted", "voting", "voted",
        "graduate", "having a degree", "with a degree", "without a degree",
        AGE,
        Measurement("years", "time at the address", "year", "years", 14, 4),
    ),
    Study(
        "nest", "nests", "failed", "failure", "lost every egg",
        "edge", "a site at the forest edge", "at the forest edge", "deep in the forest",
        Measurement("rain", "rainfall", "millimetre", "millimetres", 70, 16),
        Measurement("height", "height above ground", "metre", "metres", 11, 3),
    ),
    Study(
        "runner", "runners", "injured", "injury", "suffered an injury",
        "novice", "being a novice", "in the novice group", "in the experienced group",
        Measurement("distance", "weekly distance", "kilometre", "kilometres", 36, 10),
        Measurement("weight", "body weight", "kilogram", "kilograms", 70, 10),
    ),
    Study(
        "parcel", "parcels", "late", "late delivery", "arrived late",
        "rural", "a rural address", "with a rural address", "with a town address",
        Measurement("distance", "distance from the depot", "kilometre", "kilometres", 55, 15),
        Measurement("weight", "weight", "kilogram", "kilograms", 12, 3),
    ),
    Study(
        "worker", "workers", "resigned", "resignation", "resigned within a year",
        "nights", "night work", "on night shifts", "on day shifts",
        Measurement("commute", "commuting time", "minute", "minutes", 42, 12),
        AGE,
    ),
    Study(
        "cow", "cows", "lame", "lameness", "became lame",
        "concrete", "a concrete floor", "on concrete floors", "on straw",
        Measurement("milk", "daily milk yield", "litre", "litres", 28, 6),
        Measurement("age", "age", "month", "months", 56, 13),
    ),
]  # fmt: skip
MISHAPS = [study for study in STUDIES if study.outcome != "voted"]  # events that may be rare

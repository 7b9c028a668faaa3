"""How many subjects are enough? Each method answers a question of its own."""

from .stats.sample_size.kullback_leibler import divergence
from .stats.sample_size.per_feature import by_feature, confidence_interval, proportions
from .stats.sample_size.power import demidenko, hsieh_binary, hsieh_continuous, wald_power
from .stats.sample_size.prediction import events_per_variable, max_r2_cox_snell, r2_from_auc, riley
from .stats.sample_size.simulation import simulate_power
from .stats.sample_size.stability import auc_ratio_curve, divergence_curve

__all__ = [
    "auc_ratio_curve",
    "by_feature",
    "confidence_interval",
    "demidenko",
    "divergence",
    "divergence_curve",
    "events_per_variable",
    "hsieh_binary",
    "hsieh_continuous",
    "max_r2_cox_snell",
    "proportions",
    "r2_from_auc",
    "riley",
    "simulate_power",
    "wald_power",
]

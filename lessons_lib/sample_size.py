"""How many subjects are enough? Each method answers a question of its own."""

from .stats.sample_size.kullback_leibler import divergence as divergence
from .stats.sample_size.per_feature import by_feature as by_feature
from .stats.sample_size.per_feature import confidence_interval as confidence_interval
from .stats.sample_size.per_feature import proportions as proportions
from .stats.sample_size.power import demidenko as demidenko
from .stats.sample_size.power import hsieh_binary as hsieh_binary
from .stats.sample_size.power import hsieh_continuous as hsieh_continuous
from .stats.sample_size.power import wald_power as wald_power
from .stats.sample_size.prediction import events_per_variable as events_per_variable
from .stats.sample_size.prediction import max_r2_cox_snell as max_r2_cox_snell
from .stats.sample_size.prediction import r2_from_auc as r2_from_auc
from .stats.sample_size.prediction import riley as riley
from .stats.sample_size.simulation import simulate_power as simulate_power
from .stats.sample_size.stability import auc_ratio_curve as auc_ratio_curve
from .stats.sample_size.stability import divergence_curve as divergence_curve

__all__ = [name for name in dir() if callable(globals()[name])]

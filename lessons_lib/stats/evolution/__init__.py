"""Estimation of distribution algorithms: sample, keep the best, fit a distribution, repeat."""

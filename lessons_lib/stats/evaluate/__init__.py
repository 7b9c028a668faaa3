"""Lessons 04 and 05: how well a model ranks, classifies and fits."""

"""Lesson 08: estimation of distribution algorithms. Sample, select, fit, and repeat."""

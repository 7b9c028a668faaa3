"""Lesson 07: the jackknife and the bootstrap."""

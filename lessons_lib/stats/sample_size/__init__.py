"""Lesson 09: how many subjects are enough? `ll.sample_size` gathers the public names."""

"""Lesson 01: probability, odds and log odds, and comparing two groups."""

"""Lessons 02 and 03: fitting. Read `maximum_likelihood`, then `likelihood`, then `newton`."""

"""Explorers for the web site, where there is no Python.

Each explorer's own `draw` is called at many settings of its controls. What it draws is recorded,
and `replay.js` draws the same in the browser.

plan         which explorers a lesson has, and what the text says about them
grid         which settings are recorded
renderer     matplotlib's drawing commands, written down
recording    all that the browser needs for one explorer
worker       runs a lesson, and records its explorers
cache        keeps recordings, and starts workers for those that are missing
"""

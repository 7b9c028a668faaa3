"""The checks behind `lessons doctor`. Each yields what it found wrong.

`packages` needs only the standard library. The others use Jupyter, so they run only once
`packages` has found nothing.
"""

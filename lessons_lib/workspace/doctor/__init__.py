"""The checks behind `lessons doctor`. Each yields what it found wrong."""

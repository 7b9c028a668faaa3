"""One question a file. Each computes its answer with `stats`, and puts it into words."""

"""How many subjects are enough? `lessons_lib.sample_size` gathers the public names."""

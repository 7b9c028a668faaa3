"""A student's own folder: keeping it up to date, serving it, and finding what is wrong."""

"""Grade a whole class: find the submissions, mark them side by side, and write the reports."""

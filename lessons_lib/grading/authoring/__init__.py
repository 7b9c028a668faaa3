"""For instructors: turn a solution notebook into tasks and into an exercise notebook."""

"""The question bank: a file for each lesson. See docs/questions.md."""

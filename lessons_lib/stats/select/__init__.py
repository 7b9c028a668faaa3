"""Lesson 06: choosing predictors. Lesson 10 repeats the choice inside each fold."""

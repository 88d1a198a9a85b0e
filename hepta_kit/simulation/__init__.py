"""Running a pattern: the reference stepper, histories, and starting an engine."""

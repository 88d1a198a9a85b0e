"""Running a pattern: the reference stepper, the interface of engines, and histories."""

"""Running a notebook in a separate process, and collecting the data that it records."""

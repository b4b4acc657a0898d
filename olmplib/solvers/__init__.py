"""The solvers, behind one `solve` and one `Result`."""

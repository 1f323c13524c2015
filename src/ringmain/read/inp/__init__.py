"""The tidy pass: checks and repairs EPANET input, row by row, before EPANET reads it."""

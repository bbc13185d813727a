"""What a user holds: problems, starts and distributions, immutable and in the user's units."""

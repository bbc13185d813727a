"""What a user states, immutable and in the user's units. Read `geometry.py` first."""

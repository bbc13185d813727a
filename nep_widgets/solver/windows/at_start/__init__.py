"""From the flux on the windows to the result at one start, or on a map of starts."""

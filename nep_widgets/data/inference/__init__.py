"""The likelihood of a sample, its peak and profiles, and the test of the fitted law."""

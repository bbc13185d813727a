"""Live parameters, and the charts that are derived from them. No widget library is loaded here."""

"""Widgets that draw a model. They do no mathematics: `models.charts` says what to show."""

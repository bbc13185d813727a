"""Exit times as data: simulate them, read them, fit them."""

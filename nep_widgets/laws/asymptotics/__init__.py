"""The limiting laws, one regime a file. `nep_widgets.asymptotics` lists the public ones."""

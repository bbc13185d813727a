"""The Green function of the space between the windows, with one wall or with a nucleus too."""

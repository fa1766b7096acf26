"""Makes one wind of all the anemometers of a mast."""

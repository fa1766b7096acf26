-- Whether a turbine produces while its anemometer reads a calm.
create macro produces_in_calm(speed_ms, load_share, calm_ms) as
speed_ms < calm_ms and load_share > producing_share()

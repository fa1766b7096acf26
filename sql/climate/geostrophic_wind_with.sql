-- geostrophic_wind under the settings of a site (NULL for the defaults), at one time in `thinning`, picked by a hash.
create macro geostrophic_wind_with(site_name, thinning) as table
with thinnings as ( -- noqa: ST03
    select distinct dataset, thinning as thinning from pressure_nodes
)

select * from sampled_geostrophic_wind(site_name, thinnings)

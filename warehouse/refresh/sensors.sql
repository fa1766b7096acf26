-- Notes what the checks need to know of each sensor, and the site's wind at each time for those that look at neighbours.

create or replace temp table refresh_config as
select * from site_settings where site = $site;

create or replace temp table refresh_sensors as
with sensors as (
    select
        s.series_id,
        b.batch,
        s.step_s,
        s.height_m,
        (sum(s.height_m) over () - s.height_m) / nullif(count(s.height_m) over () - 1, 0) as others_height_m,
        s.rated_kw,
        s.peak_kw,
        c.rating_fault,
        s.series_id in (select t.series_id from windetl_store.turbine_service as t where t.state = 'total') as is_total,
        -- Power beyond any turbine's is in the wrong unit, and the rating stands.
        s.rated_kw is not null and (c.rating_fault is distinct from 'too_low' or s.peak_kw > largest_turbine_kw())
            as rating_limits
    from series as s
    inner join refresh_batches as b on s.series_id = b.series_id
    left join (select * from rating_check where site = $site) as c on s.series_id = c.series_id
)

select
    series_id,
    batch,
    step_s,
    is_total,
    peak_kw,
    if(rating_limits and rating_fault is distinct from 'too_high', rated_kw, peak_kw) as full_kw,
    if(rating_limits, highest_of_rating() * rated_kw, highest_of_peak() * peak_kw) as highest_kw,
    if(rating_limits, lowest_of_rating() * rated_kw, lowest_of_peak() * peak_kw) as lowest_kw,
    -- A low sensor may truly see far less wind than those above it: allow for a shear exponent of 0.5.
    if(height_m > 0 and height_m < others_height_m, sqrt(height_m / others_height_m), 1) as exposure
from sensors;

-- A total is no neighbour: its speed may be a sum too.
create or replace temp table refresh_site_wind as
with given as (
    select
        r.ts,
        s.full_kw,
        if(usable(given_bits(r.flag_bits), 'speed'), r.speed_ms, null) as speed_ms,
        if(usable(given_bits(r.flag_bits), 'power') and r.power_kw <= s.highest_kw, r.power_kw, null) as power_kw
    from readings as r
    inner join refresh_sensors as s on r.series_id = s.series_id
    where not s.is_total
)

select
    ts,
    sum(speed_ms) as speed_sum,
    count(speed_ms) as n,
    sum(power_kw) as farm_kw,
    -- A farm whose running turbines are all at full power is level without being held.
    count(power_kw) > 1
    and farm_kw < highest_part_load() * sum(full_kw) filter (where power_kw > producing_share() * full_kw) as is_part_load
from given
group by ts;

-- The times at which the farm as a whole is held at a limit, which its turbines may share in any way.
create or replace temp table refresh_farm_held as
with farm as (
    select max(s.step_s) as step_s, sum(s.full_kw) as full_kw
    from refresh_sensors as s
    semi join windetl_store.turbine_service as t on s.series_id = t.series_id and t.state in ('in service', 'retired')
),

farm_loads as (
    select
        w.ts,
        0 as unit_id,
        date_trunc('month', w.ts) as month,
        w.farm_kw / farm.full_kw as load_share,
        w.speed_sum / w.n as speed_ms,
        farm.step_s
    from refresh_site_wind as w
    cross join farm
    cross join refresh_config as c
    where w.is_part_load and c.curtailed_level_pct > 0
)

select distinct l.ts
from farm_loads as l
inner join plateaus(farm_loads) as p on l.month = p.month and abs(l.load_share - p.load_share) <= p.reach;

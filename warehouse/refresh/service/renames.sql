-- refresh_renames: each id that another continues. The asset table may say so. Otherwise one must begin about when the
-- other ends, at the same size, with nothing in the asset table against it. Of several, the most alike are paired.
-- An id inside the record of another stands in for it, if it fills a hole there or is a revision under a longer name.

create or replace temp table refresh_renames as
with ids as (
    select
        *,
        row_number() over (partition by first_ts::date order by asset) as start_place,
        row_number() over (partition by last_ts::date order by asset) as end_place,
        date_diff('second', first_ts, last_ts) / 86400 as days,
        n_readings * step_s / 86400 as covered_days
    from refresh_spans
    where first_ts is not null
),

stand_ins as (
    select part.series_id as part_id, whole.series_id as whole_id
    from ids as part
    inner join ids as whole
        on part.series_id != whole.series_id and part.first_ts::date >= whole.first_ts::date
            and part.last_ts::date <= whole.last_ts::date
            and (contains(part.asset, whole.asset) or whole.days - whole.covered_days > part.covered_days / 2)
    inner join refresh_days as own on part.series_id = own.series_id and own.energy_kwh > 0
    left join refresh_days as other on whole.series_id = other.series_id and own.day = other.day and other.n_powers > 0
    where not (part.is_listed and whole.is_listed)
    group by part.series_id, whole.series_id, part.asset, whole.asset
    having count(*) >= least_total_days() and (
        count(other.day) <= most_rename_overlap() * count(*)
        or (contains(part.asset, whole.asset) and median(abs(other.energy_kwh / own.energy_kwh - 1)) < most_mean_distance())
    )
),

candidates as (
    select
        earlier.series_id as old_id,
        later.series_id as new_id,
        coalesce(earlier.same_as = later.asset or later.same_as = earlier.asset, false) as is_stated,
        earlier.first_ts::date >= later.first_ts::date as is_inside,
        if(is_inside, 0, date_diff('second', earlier.last_ts, later.logged_from) / 86400) as gap_days,
        jaro_winkler_similarity(lower(earlier.asset), lower(later.asset)) as likeness,
        contains(later.asset, earlier.asset) or contains(earlier.asset, later.asset) as is_part,
        abs(earlier.end_place - later.start_place) as places_apart
    from ids as earlier
    inner join ids as later
        on (earlier.last_ts::date, later.first_ts::date, later.asset)
            < (later.last_ts::date, earlier.first_ts::date, earlier.asset)
    left join stand_ins on earlier.series_id = stand_ins.part_id and later.series_id = stand_ins.whole_id
    where is_stated or (
        if(
            is_inside,
            stand_ins.part_id is not null,
            gap_days between -least(most_rename_gap_days(), most_rename_overlap() * least(earlier.days, later.days))
            and most_rename_gap_days()
            and coalesce(date_diff('day', later.commissioned, later.logged_from) > most_rename_gap_days(), true)
        )
        and earlier.retired is null and earlier.same_as is null and later.same_as is null
        and coalesce(distance_km(earlier.lat, earlier.lon, later.lat, later.lon) < most_rename_distance_km(), true)
        and coalesce(abs(ln(earlier.rated_kw / later.rated_kw)) < most_rename_size_change(), true)
        and (
            least(earlier.days, later.days) < least_late_start_days()
            or coalesce(abs(ln(earlier.peak_kw / later.peak_kw)) < most_rename_size_change(), true)
        )
    )
),

ranked as (
    select
        list(
            [{ 'old_id': old_id, 'new_id': new_id, 'is_stated': is_stated, 'is_inside': is_inside }]
            order by
                is_stated desc, is_part desc, round(abs(gap_days) / 7), if(likeness > least_name_likeness(), -likeness, 0),
                places_apart, old_id, new_id
        ) as pairs
    from candidates
)

-- Each pair is taken in turn, unless one of its ids is taken already. SQLFluff cannot parse a lambda of two parameters.
select unnest(
    list_reduce(
        pairs, -- noqa: PRS
        lambda taken, pair: if(
            list_bool_or(list_transform(
                taken,
                lambda t: t.old_id = pair[1].old_id or (t.new_id = pair[1].new_id and not t.is_inside and not pair[1].is_inside)
            )),
            taken, taken || pair
        )
    ),
    recursive := true
)
from ranked;

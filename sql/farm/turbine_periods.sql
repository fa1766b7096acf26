-- One row per site and id of a turbine: when it was at work, and whether it is part of the farm. The farm is the turbines
-- in service, each with the ids that it had before. The asset table's commissioned, retired and same_as settle each.
-- :first_ts: Start of its service in the record, UTC; NULL where it never produced.
-- :last_ts: Its last reading in service, UTC.
-- :state: in service; renamed; retired, which is out of service at the end of the record; or total, of the others.
-- :same_as: For a renamed id, the id that continues it.
-- :coverage: Share of that period that has power, or wind where it has no power at all, 0 to 1.
-- :basis: What the state rests on: asset table, dates, values, no valid reading or no production.
select
    t.site,
    s.asset as turbine,
    t.first_ts,
    t.last_ts,
    t.state,
    successor.asset as same_as,
    t.rated_kw,
    least(
        coalesce(t.n_readings / (date_diff('second', coalesce(t.logged_from, t.first_ts), t.last_ts) / s.step_s + 1), 0), 1
    )::double as coverage,
    t.basis,
    t.farm_share,
    s.series
from windetl_store.turbine_service as t
inner join series as s on t.series_id = s.series_id
left join stored_series as successor on t.successor_id = successor.series_id

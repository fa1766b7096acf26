-- A mast whose wind at the leading height comes in good part from other heights.
select
    m.site,
    'note' as severity,
    concat(
        'For ', counted(m.fit.rebuilt_days, 'day'), ' no anemometer', printf(' at %g m', t.height_m), ' was sound. The wind ',
        'there was rebuilt from the other heights, by their ratio in each sector while all worked.'
    ) as message,
    'To use one sensor alone, name it in `yield_series`.' as remedy
from mast_fit as m
inner join yield_targets as t on m.series_id = t.series_id
where not m.is_alone and 100 * m.fit.rebuilt_days * 86400 > least_rebuilt_pct() * len(m.fit.ts_s) * m.step_s

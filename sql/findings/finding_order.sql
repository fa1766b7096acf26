-- What findings are sorted by: the gravest first, then the largest effect, then those on the measurements.
create macro finding_order(severity, effect_pct, topic) as
[list_position(['stop', 'warning', 'note'], severity), -abs(coalesce(effect_pct, 0)), (topic != 'measurements')::integer]

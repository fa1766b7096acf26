-- Why the readings rule this report out, if they do.
select mode(reason order by reason) || '.' as reason
from energy_skill
where site = $site and method = 'monthly_linear'
having not exists (select 1 from energy_skill where site = $site and is_left_out and mape_pct is not null)

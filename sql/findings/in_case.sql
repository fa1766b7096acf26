-- Another P50 as text: 12,000 MWh, 8.3% lower.
create macro in_case(p50_mwh, effect_pct) as
in_thousands(p50_mwh) || ' MWh, ' || in_change(effect_pct)

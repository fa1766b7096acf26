-- The uncertainty of energy after so many years of measuring, %, from a row of campaign_parts.
create macro campaign_total(parts, years) as
sqrt(parts.anemometer_pct ** 2 + parts.first_year_pct ** 2 / years + parts.future_pct ** 2 + parts.model_pct ** 2)

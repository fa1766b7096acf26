-- Standard uncertainty of annual energy, %: Eq. 2 of Pilão, Pinto and Guedes. The anemometer's uncertainty and the
-- variability of the measured and the future years (cv_pct / √years) are in wind speed, and sensitivity turns them into
-- energy; the model's is in energy already. NULL unless both periods are longer than zero.
create macro aep_uncertainty_pct(measured_years, future_years, cv_pct, sensitivity, anemometer_pct, model_pct) as
case when measured_years > 0 and future_years > 0 then sqrt(
    pow(sensitivity, 2) * (pow(anemometer_pct, 2) + pow(cv_pct, 2) / measured_years + pow(cv_pct, 2) / future_years)
    + pow(model_pct, 2)
) end

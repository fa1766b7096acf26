-- The power of a curve of mast_curves at a speed, kW, by straight lines between its points; 0 outside them.
create macro curve_kw(curve, speed) as
coalesce(list_max(list_transform(range(1, len(curve.speed_ms)), lambda i: case
    when speed between curve.speed_ms[i] and curve.speed_ms[i + 1]
        then curve.power_kw[i] + (curve.power_kw[i + 1] - curve.power_kw[i])
            * (speed - curve.speed_ms[i]) / (curve.speed_ms[i + 1] - curve.speed_ms[i])
end)), 0)

-- One row per way of estimating a month's energy from its wind.
-- :method: Name of the method.
-- :label: Its name in reports.
-- :symbol: Its name in García-Bustamante et al. (2009), where it has one.
-- :rank: Order of display, from 1.
select * from (
    values
    (1, 'effective_curve', 'Month''s own curve', 'H-ref', false),
    (2, 'effective_curve_weibull', 'Month''s own curve, Weibull', null, false),
    (3, 'manufacturer_curve', 'Manufacturer''s curve', 'H-TPC', true),
    (4, 'manufacturer_curve_weibull', 'Manufacturer''s curve, Weibull', 'H-TPCw', true),
    (5, 'average_curve', 'Average curve', 'H-APC', true),
    (6, 'average_curve_weibull', 'Average curve, Weibull', 'H-APCw', true),
    (7, 'cubic_fit', 'Cubic fit', 'H-PFC', true),
    (8, 'cubic_fit_weibull', 'Cubic fit, Weibull', 'H-PFCw', true),
    (9, 'interpolation', 'Monthly mean in manufacturer''s curve', 'Interp', true),
    (10, 'monthly_linear', 'Monthly regression', 'Linear', true),
    (11, 'mean_scaling', 'Mean scaling, measured curve', null, true),
    (12, 'variance_ratio', 'Variance ratio, measured curve', null, true)
) as methods (rank, method, label, symbol, is_left_out)

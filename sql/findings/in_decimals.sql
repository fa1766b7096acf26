-- A number with so many decimals, and a true minus sign.
create macro in_decimals(x, places) as
replace(printf('%.' || places || 'f', round(x::double, places) + 0), '-', '−')

-- A whole offset from UTC as text: UTC+2.
create macro in_zone(hours) as
replace(printf('UTC%+d', hours), '-', '−')

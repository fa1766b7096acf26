-- A time as its month: July 2015.
create macro in_month(moment) as
strftime(moment::timestamp, '%B %Y')

-- A time as its day: 1 July 2015.
create macro in_date(moment) as
strftime(moment::timestamp, '%-d %B %Y')

-- One row per site, code and subject: what is in doubt about its figures, and what would settle it. A finding on a whole
-- dataset has no site. docs/findings.md lists the codes.
-- :message: What was seen, in a client's words.
-- :topic: The folder of checks/ that the check is in.
select * from (select * from site_findings union all select * from dataset_findings)
order by site, finding_order(severity, effect_pct, topic), code, subject

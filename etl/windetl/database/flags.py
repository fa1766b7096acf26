"""The quality flags of `warehouse/flags.toml`, as a view and three macros."""

import tomllib

from windetl.database.sqltext import literal
from windetl.resources import data_path


def generated_sql() -> dict[str, str]:
    """Return the flags' definitions, written as files of `sql/` would be."""
    flags = tomllib.loads(data_path("warehouse", "flags.toml").read_text(encoding="utf-8"))
    bits = {name: 1 << flag["bit"] for name, flag in flags.items()}
    masks: dict[str, int] = {}
    for name, flag in flags.items():
        for use in flag["spoils"]:
            masks[use] = masks.get(use, 0) | bits[name]

    def lookup(argument: str, values: dict[str, int]) -> str:
        cases = " ".join(f"when {literal(name)} then {value}" for name, value in values.items())
        # A misspelt name fails the cast. error() would too, but it stops DuckDB folding the lookup to a constant.
        return f"(case {argument} {cases} else ('no such name: ' || {argument})::integer end)"

    names = ", ".join(f"case when bits & {bit} != 0 then {literal(name)} end" for name, bit in bits.items())
    rows = ", ".join(
        f"({literal(name)}, {bits[name]}, {literal(', '.join(flag['spoils']))}, {literal(flag['description'])}, "
        f"{literal(flag['label'])})"
        for name, flag in flags.items()
    )
    return {
        "flag_bit": "-- The value that a flag adds to flag_bits.\n"
        f"create macro flag_bit(flag) as {lookup('flag', bits)}",
        "usable": f"-- Whether flag_bits leave a reading fit for one use: {', '.join(masks)}.\n"
        f"create macro usable(bits, purpose) as (bits & {lookup('purpose', masks)}) = 0",
        "flag_names": "-- The flags in flag_bits, separated by commas; NULL where there are none.\n"
        f"create macro flag_names(bits) as case when bits != 0 then concat_ws(',', {names}) end",
        "flag_definitions": "-- One row per quality flag.\n-- :label: Its name in reports.\n"
        f"select * from (values {rows}) as flags (flag, flag_bits, spoils, description, label)",
    }

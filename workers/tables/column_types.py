"""A column's type goes by its name, whatever a job puts in it. One that is not listed here is a real number."""

_TEXT = """
    about atc40_level baseline bending_level censored check clause climate code column combination component condition
    design_note design_rule detail direction en1998_3_level failure fatigue_verdict file first_day footing foundation
    governing_climate governing_code governing_combination governing_detail governing_record held in_reach kanepe_level
    kind last_day layout limit_state link member message model node note part position processing quantity record
    satisfied section see sense sha256 station status strength_verdict terrain topic type unit units units_source
    verdict warnings where worst_line
    chosen damper field infill origin setting state
"""
_WHOLE = """
    baseline_collapsed cases collapsed count cut_steps failed failed_checks failed_runs fibres leg members
    joints_past_shear members_failed_axially members_failed_in_bending members_failed_in_shear
    members_past_dl members_past_nc members_past_nc_in_bending members_past_sd members_past_sd_in_bending
    members_past_shear missing mode modes_in_reach npts observations pairs past_first_level past_second_level
    past_shear_capacity past_third_level rank reached records records_higher records_lower run runs step storey
    unchecked unpaired unsolved
    infills_crushed variants
"""
_TYPES: dict[str, type] = dict.fromkeys(_TEXT.split(), str) | dict.fromkeys(_WHOLE.split(), int)
_EXCEPTIONS: dict[tuple[str, str], type] = {("fragility", "censored"): int}


def type_of(table: str, column: str) -> type:
    return _EXCEPTIONS.get((table, column)) or _TYPES.get(column, float)

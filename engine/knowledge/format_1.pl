/*  The predicates that were shared when format 1 of rule files was released. This list never changes.

    A shop's file may use any other name for a helper of its own, so a predicate that the vocabulary has
    gained since must not take that helper over.
*/
:- module(precut_format_1, [always_shared/1]).

%!  always_shared(+NameAndArity) is semidet.
always_shared(Predicate) :-
    memberchk(Predicate,
              [accel_profile/1, accel_time/1, action/1, after_move/1, alpha/1, arc_centres/1, arc_feed/2,
               arc_fit/1, arc_tolerance/2, argument_variable/3, axis_letter/2, axis_words/2, backlash/2,
               bar/2, bar_compliance/2, believable_expansion/1, bend/2, block_action/1, block_code/3,
               block_effect/1, block_move/1, blu/1, bracket_depth/1, chip/2, closing_gap/1, code/1,
               code_effect/2, code_word/3, compensates/1, compensation_entry/1, compensation_word/1,
               concern/2, corner_error/3, corner_feed/2, corner_join/4, corner_tolerance/1, corner_weight/2,
               correction/2, cutting/0, cutting_constants/3, cutting_force/2, cycle_form/1, decimals/3,
               deflection/1, deflection_limit/1, deflection_method/1, distance/1, does/1, drift_cause/5,
               dwell_unit/3, dwell_word/1, elastic_modulus/2, engagement/2, example/3, expansion/4,
               expansion_frame/1, extends/1, factor_decimals/1, feed/1, feed_decimals/3, feed_share/2,
               filter_stages/1, frame_group/1, g_code/3, has/1, increment_letter/2, integers/1, job_factor/1,
               kerf/1, kerf_offset/1, kerf_side/1, kerf_word/1, lacks/3, largest_inverse_feed/1,
               largest_miss/2, least_chip/1, line/1, m_code/3, machine_temp/1, material/1, material_alias/2,
               material_expansion/2, max_pulse_rate/1, mode/2, move/1, move_kind/2, names_axis/1,
               offset_cap/1, offset_doubt/2, part_material/1, path_offset/2, peck_clearance/1, plane_axes/4,
               plans_ahead/1, plausible_shift/1, play_closed/2, position/2, power_on/2, proposes/2,
               proven_effect/1, radius/1, radius_margin/1, range_factor/4, rapid_feed/1, reference_temp/1,
               repeat_drift/2, resolution/1, rests/1, role_text/2, rotary_letter/2, rpm/1, says/2,
               scale_expansion/1, scrap_side/2, significance_level/1, stand_in_rapid/2, start/2,
               stated_kerf/1, stock/1, sweep/1, syntax/2, take_up/4, temp/1, tolerance_feed/2, tool/1,
               tool_data/3, tool_number/2, tool_stiffness/2, trailing_zeros/1, trait/1, travel/3, units/1,
               usual_angle/2, variable_class/2, verify_tolerance/1, wall_side/2, watches/1, word/2,
               word_role/2, work_offset/2, worth_a_block/1]).

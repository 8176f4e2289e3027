% The drilling cycles of mills.

power_on(retract, to_initial_level).

g_code(73, cycle, peck_drill).
g_code(74, cycle, tap).
g_code(81, cycle, drill).
g_code(82, cycle, drill).
g_code(83, cycle, peck_drill).
g_code(84, cycle, tap).
g_code(85, cycle, bore).
g_code(86, cycle, bore).
g_code(87, cycle, shift_bore).
g_code(88, cycle, bore).
g_code(89, cycle, bore).
g_code(98, retract, to_initial_level).
g_code(99, retract, to_hole_plane).

cycle(Name) :- memberchk(Name, [drill, peck_drill, tap, bore, shift_bore]).

move_kind(Cycle, hole) :- cycle(Cycle).

axis_words(Cycle, move) :- cycle(Cycle).

code_word(peck_drill, q, peck).
code_word(shift_bore, Letter, allowance("the shift off the wall")) :-
    memberchk(Letter, [q, i, j]).
code_word(Cycle, Letter, Role) :- cycle(Cycle), cycle_word(Letter, Role).

cycle_word(Letter, hole_bottom(Axis)) :- drilling_axis(Axis), axis_letter(Letter, Axis).
cycle_word(r, hole_plane(Axis)) :- drilling_axis(Axis).
cycle_word(q, allowance("a peck or a shift")).
cycle_word(p, other("a dwell time")).
cycle_word(l, other("a number of repeats")).
cycle_word(k, other("a number of repeats")).

drilling_axis(Axis) :- mode(plane, Plane), plane_axes(Plane, _, _, Axis).

code_effect(Cycle, repeats(Letter)) :-
    cycle(Cycle), member(Letter, [l, k]), has(Letter), code_word(Cycle, Letter, other("a number of repeats")),
    \+ ( does(Other), \+ cycle(Other), code_word(Other, Letter, _) ).
code_effect(Cycle, forgets(Axis)) :- cycle(Cycle), drilling_axis(Axis), Axis \== z.

% A code that a shop has given another name is no longer the cycle that its number usually is.
cycle_moves(Number, Form) :-
    usual_cycle(Number, Name, Form),
    g_code(Number, cycle, Name).

usual_cycle(73, peck_drill, short_pecks).
usual_cycle(81, drill, straight).
usual_cycle(82, drill, more_than_moves).
usual_cycle(83, peck_drill, deep_pecks).
usual_cycle(85, bore, feed_out).
usual_cycle(86, bore, more_than_moves).
usual_cycle(88, bore, more_than_moves).
usual_cycle(89, bore, more_than_moves).

cycle_obstacle("it also dwells") :-
    has(p).

% A machining centre with a Fanuc control, or one that follows it.
extends(fanuc).
extends(drilling).
extends(transforms).
extends(mill).

%!  trait(-Trait) is nondet.
trait(mill).

%!  power_on(+Group, -Name) is semidet.
power_on(mirror, off).

%!  g_code(+Number, -Group, -Name) is semidet.
g_code(15, polar, off).
g_code(16, polar, polar_on).
g_code(33, motion, thread).
g_code(43.4, once, tool_tip_control).
g_code(44, once, tool_length).
g_code(50.1, mirror, off).
g_code(51.1, mirror, mirrored).
g_code(53.1, once, tool_tip_control).
g_code(60, once, approach_from_one_side).
g_code(62, path, continuous).
g_code(63, path, tapping_mode).
g_code(68.2, rotation, rotated).
g_code(76, cycle, shift_bore).
g_code(84.2, cycle, tap).
g_code(84.3, cycle, tap).
g_code(92.1, once, clear_position).
g_code(95, feed, per_revolution).
g_code(96, speed, surface_speed).
g_code(97, speed, fixed_speed).
% Doosan machines choose a set of servo parameters with it.
g_code(120.1, once, look_ahead).

%!  axis_words(+Name, -Use) is semidet.
%   The axis words of G92.1 and G50.1 only choose an axis. Those of G51.1 place the mirror on the part.
axis_words(clear_position, other("the choice of an axis")).
axis_words(approach_from_one_side, place).
axis_words(mirrored, point).
axis_words(off, other("the choice of an axis")) :-
    code(g(50.1)).

%!  code_word(+Name, +Letter, -Role) is semidet.
%   F of a G33 is the thread's lead, and G54 with P chooses an extra work offset.
code_word(thread, f, lead).
code_word(work_offset(1), p, other("the number of a work offset")) :-
    mode(cycle, off),
    \+ does(call_subprogram).

%!  code_effect(+Name, -Effect) is nondet.
code_effect(approach_from_one_side, forgets(Axis)) :-
    names_axis(Axis).
code_effect(tool_tip_control, forgets(all)).
code_effect(tool_tip_control, sets(tool_tip, followed)).
code_effect(rotated, sets(tool_tip, followed)) :-
    code(g(68.2)).
code_effect(tool_length, sets(tool_tip, off)) :-
    code(g(49)).
code_effect(work_offset(1), forgets(all)) :-
    has(p).

% Lengths grow by (30 - 20) x 1.0e-4 = 0.1%. Under G16, X is a radius and Y an angle.
example([temp(30), alpha(1.0e-4)],
        ["G21 G0 X100. Y30.", "G16 X100. Y30.", "G15"],
        ["G21 G0 X100.1 Y30.03", "G16 X100.1 Y30.", "G15"]).

% The mirror's place grows likewise.
example([temp(30), alpha(1.0e-4)], ["G21 G51.1 X50.", "G0 X80. Y0."], ["G21 G51.1 X50.05", "G0 X80.08 Y0."]).
% The mirror's axis is a point of the part: 50 x (1 + 10 x 1.0e-4). The X that ends it only names the axis.
example([temp(30), alpha(1.0e-4)], ["G21 G51.1 X50.", "G50.1 X50."], ["G21 G51.1 X50.05", "G50.1 X50."]).

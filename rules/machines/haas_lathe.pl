% A Haas lathe.
extends(haas).
extends(lathe).

%!  power_on(+Group, -Name) is semidet.
power_on(face_milling, off).
power_on(work_spindle, main_spindle).

%!  g_code(+Number, -Group, -Name) is semidet.
g_code(14, work_spindle, second_spindle).
g_code(15, work_spindle, main_spindle).
g_code(105, once, feed_bar).
g_code(112, face_milling, face_milling).
g_code(113, face_milling, off).
g_code(198, once, no_effect).
g_code(199, once, couple_spindles).
g_code(Number, cycle, lathe_hole) :-
    drills_along(Number, _).

drills_along(Number, z) :-
    member(Number, [81, 82, 83, 84, 85, 86, 87, 88, 89, 95, 184, 186]).
drills_along(Number, x) :-
    member(Number, [195, 196, 241, 242, 243, 245, 246, 249]).

%!  code_word(+Name, +Letter, -Role) is semidet.
%   R of a drilling cycle is a position on the axis that it drills along.
code_word(lathe_hole, r, point(Axis)) :-
    mode(hole_axis, Axis).
code_word(Move, b, other("the position of the tailstock or second spindle")) :-
    memberchk(Move, [rapid, line]).
code_word(feed_bar, Letter, other("a setting of the bar feeder")) :-
    memberchk(Letter, [i, j, k, p, q, r]).
code_word(couple_spindles, r, other("the angle between the spindles")).
% On the face, X is no diameter.
code_word(Move, Letter, size("a length on the face")) :-
    mode(face_milling, face_milling),
    memberchk(Move, [rapid, line, clockwise, counterclockwise]),
    memberchk(Letter, [x, y, u, v, i, j, r]).

%!  code_effect(+Name, -Effect) is nondet.
%   A drilling cycle's code says which axis it drills along. Work on the second spindle or on the face is
%   irregular.
code_effect(lathe_hole, sets(hole_axis, Axis)) :-
    code(g(Number)),
    drills_along(Number, Axis).
code_effect(feed_bar, forgets(all)).
code_effect(any, irregular("work on the second spindle")) :-
    mode(work_spindle, second_spindle).
code_effect(any, Effect) :-
    mode(face_milling, face_milling),
    member(Effect, [forgets(x), forgets(y), irregular("polar interpolation")]).

frame_group(work_spindle).

% Lengths grow by (30 - 20) x 1.0e-4 = 0.1%, a drilling cycle's R too. B places the tailstock on the machine,
% and is left.
example([temp(30), alpha(1.0e-4)],
        ["G21 G0 B-200.", "X0. Z5.", "G81 Z-30. R2. F0.1"],
        ["G21 G0 B-200.", "X0. Z5.005", "G81 Z-30.03 R2.002 F0.1"]).

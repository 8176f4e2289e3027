% A lathe with a Fanuc control in code system A.
extends(fanuc).
extends(lathe).

%!  power_on(+Group, -Name) is semidet.
power_on(face_milling, off).

%!  g_code(+Number, -Group, -Name) is semidet.
g_code(12.1, face_milling, face_milling).
g_code(13.1, face_milling, off).
g_code(112, face_milling, face_milling).
g_code(113, face_milling, off).
g_code(34, motion, thread).
g_code(43, once, tool_length).
g_code(49, once, tool_length).
g_code(69, once, no_effect).
g_code(69.1, once, no_effect).
g_code(Number, cycle, lathe_hole) :-
    memberchk(Number, [83, 84, 85, 87, 88, 89]).

%!  code_word(+Name, +Letter, -Role) is semidet.
%   R of a drilling cycle is a distance from the start, where on a mill it is a position.
code_word(lathe_hole, r, size("the way from the start to the plane where drilling begins")).
code_word(thread, k, other("the change of lead with each turn")).
code_word(tool_length, h, other("a tool offset")).

% Given X and U together, the control takes the later. Either may hold, so each is scaled by itself.
code_word(Move, Letter, Role) :-
    move_kind(Move, _),
    axis_with_two_words(Axis),
    (   axis_letter(Letter, Axis)
    ->  Role = point(Axis)
    ;   increment_letter(Letter, Axis),
        Role = offset(Axis)
    ).

% In polar interpolation C is a length, across X.
code_word(Move, Letter, size("a length on the face")) :-
    mode(face_milling, face_milling),
    memberchk(Move, [line, clockwise, counterclockwise]),
    memberchk(Letter, [x, u, c, h, i, j, r]).

axis_with_two_words(Axis) :-
    has(Step),
    increment_letter(Step, Axis),
    has(Position),
    axis_letter(Position, Axis).

concern("The block moves one axis by two words.", "Remove one.") :-
    axis_with_two_words(_).

%!  code_effect(+Name, -Effect) is nondet.
%   The position is not followed in polar interpolation, or where two words move one axis.
code_effect(any, Effect) :-
    mode(face_milling, face_milling),
    member(Effect, [forgets(x), irregular("polar interpolation")]).
code_effect(any, Effect) :-
    axis_with_two_words(Axis),
    member(Effect, [forgets(Axis), irregular("a block with two words for one axis")]).

% Lengths grow by (30 - 20) x 1.0e-4 = 0.1%. C is an angle until G12.1, and a length under it.
example([temp(30), alpha(1.0e-4)],
        ["G21 G0 X60. C90.", "G12.1", "G1 X40. C10. F100.", "G13.1"],
        ["G21 G0 X60.06 C90.", "G12.1", "G1 X40.04 C10.01 F100.", "G13.1"]).

% The R of a drilling cycle is a distance and grows likewise; its peck in least increments is left.
example([temp(30), alpha(1.0e-4)],
        ["G21 G0 X0. Z5.", "G83 Z-30. R-3. Q5000 F0.1"],
        ["G21 G0 X0. Z5.005", "G83 Z-30.03 R-3.003 Q5000 F0.1"]).

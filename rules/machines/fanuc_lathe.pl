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

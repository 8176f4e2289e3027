% How precut writes new words and numbers, unless the control's own file says otherwise.

internal(largest_inverse_feed(-f:positive), one, "The largest F to give a piece of a move in inverse time.").
internal(reads_as(+letter, +word:new_word), one, "The control reads this letter as that word.").

%!  code_to_write(+Move, -Number) is semidet.
%   A control that names no code or letter to write gets the first that it reads so.
code_to_write(Move, Number) :-
    findall(Known, g_code(Known, motion, Move), Numbers),
    msort(Numbers, Sorted),
    member(Number, Sorted),
    g_code(Number, motion, Move).

%!  letter_to_write(+Word, -Letter) is semidet.
letter_to_write(Word, Letter) :-
    member(Letter, [a, b, c, d, e, f, h, i, j, k, l, p, q, r, s, t, u, v, w, x, y, z]),
    reads_as(Letter, Word).

reads_as(Letter, axis(Axis)) :-
    axis_letter(Letter, Axis).
reads_as(Letter, centre(Axis)) :-
    code_word(clockwise, Letter, centre(Axis)).
reads_as(Letter, feed) :-
    code_word(any, Letter, feed).

%!  factor_decimals(-Decimals) is det.
%   Seven decimals hold a length of 1 m to 0.00005 mm.
factor_decimals(7).

%!  radius_margin(-Mm) is det.
%   An R of just half the chord is taken.
radius_margin(0).

%!  arc_fit(-Mm) is det.
%   This is the tightest that a control's tolerance on arcs is known to be set to.
arc_fit(0.002).

%!  repeat_drift(+HoleOrMove, -Mm) is det.
%   These are about what a drill wanders, and what a good machine repeats to.
repeat_drift(hole, 0.01).
repeat_drift(move, 0.005).

% This is the most that a Fanuc takes.
largest_inverse_feed(9999.999).

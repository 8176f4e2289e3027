% What `precut check` says of a block that can be read, but is probably a mistake.

internal(concern(-message:text, -remedy:text), all, "What `precut check` says of a block.").

% Warns of a cut with the spindle or torch off. An M code that no rule names may have started a spindle or a
% torch.
concern("This cut is made with the spindle or torch off.", "Start it with M3 or M4 first.") :-
    block_move(Kind),
    memberchk(Kind, [line, clockwise, counterclockwise, thread, hole]),
    mode(spindle, spindle_off),
    mode(unnamed_m_code, none),
    \+ action(tap).

%!  plausible_shift(-Mm) is det.
%   A shift beyond 1 mm gets a warning. A machine that is off by more than this needs repair, or the rule has
%   a slip in its units.
plausible_shift(1).

% A concern does not stop a correction. With the spindle off, X is still 100 x (1 + 10 x 1.0e-4) = 100.1.
example([machine(grbl), temp(30), alpha(1.0e-4)], ["M5", "G1 X100 F500"], ["M5", "G1 X100.1 F500"]).

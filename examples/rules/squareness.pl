% Y is not square to X: over 300 mm of Y, a square shows the tool drifting 0.03 mm towards +X.

lean_per_mm(PerMm) :-
    PerMm is 0.03 / 300.

%!  correction(-Name, -Reason) is nondet.
correction(squareness, "Y leans towards +X, so X is moved back as Y rises.").

%!  watches(-Name) is nondet.
watches(squareness) :-
    move(_).

%!  proposes(+Name, -Action) is nondet.
%   Moves X back by as much as it drifts at this Y.
proposes(squareness, shift(x, Shift)) :-
    position(y, Y),
    lean_per_mm(PerMm),
    Shift is -Y * PerMm.

% At Y300, X is moved by -300 x 0.03 / 300 = -0.03.
example([machine(fanuc_mill)],
        ["G21 G0 X0. Y0.", "G1 Y300. F500.", "X100."],
        ["G21 G0 X0. Y0.", "G1 Y300. X-0.03 F500.", "X99.97"]).

% A plasma arc lags behind the torch, so small holes come out tapered at full speed.

%!  correction(-Name, -Reason) is nondet.
correction(small_holes, "Holes under 32 mm are cut at 60% of the feed.").

%!  watches(-Name) is nondet.
%   With the good metal on the torch's right, holes run counter-clockwise.
watches(small_holes) :-
    move(counterclockwise).

%!  proposes(+Name, -Action) is nondet.
%   Slows an arc of at least half a turn whose radius is under 16 mm.
proposes(small_holes, cap_feed(Slow)) :-
    radius(Radius),
    Radius < 16,
    sweep(Degrees),
    Degrees >= 179,
    feed(Feed),
    Slow is 0.6 * Feed.

% The circle of radius 5 is cut at 0.6 x 2000 = 1200; that of radius 20 keeps its feed.
example([machine(linuxcnc)],
        ["G21 G0 X5 Y0", "G3 I-5 F2000", "G1 X50", "G3 I-20"],
        ["G21 G0 X5 Y0", "G3 I-5 F1200", "G1 X50 F2000.", "G3 I-20"]).

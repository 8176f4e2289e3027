% The drive does not report when the spindle is up to speed.

%!  correction(-Name, -Reason) is nondet.
correction(spindle_dwell, "The spindle needs 3 seconds to reach its speed.").

%!  watches(-Name) is nondet.
%   The spindle starts with M3 or M4.
watches(spindle_dwell) :-
    (   code(m(3))
    ;   code(m(4))
    ).

%!  proposes(+Name, -Action) is nondet.
%   Adds a dwell after the block, and warns if the block already cuts. Fanuc and Haas count P in milliseconds;
%   the others count seconds.
proposes(spindle_dwell, insert_after(Dwell)) :-
    (   trait(tape_format)
    ->  Dwell = "G4 P3000"
    ;   Dwell = "G4 P3"
    ).
proposes(spindle_dwell, warn("The spindle starts during a cut, before it can dwell.")) :-
    move(Kind),
    Kind \== rapid.

example([machine(grbl)], ["S9000 M3", "G1 Z-1 F100"], ["S9000 M3", "G4 P3", "G1 Z-1 F100"]).
example([machine(fanuc_mill)], ["S9000 M3"], ["S9000 M3", "G4 P3000"]).

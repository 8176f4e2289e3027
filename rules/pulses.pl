% Times that a program leaves to the control: rapids and dwells.

internal(stand_in_rapid(+fastest_cut:mm_per_min, -mm_per_min:positive), one,
         "The feed by which rapids are timed where the machine's is not known.").

% Whatever a machine's rapid feed is, it is no slower than the program's fastest cut.
stand_in_rapid(FastestCut, FastestCut).

%!  dwell_word(-Letter) is semidet.
%   The time is the first of P, X and U that the block has.
dwell_word(Letter) :-
    member(Letter, [p, x, u]),
    has(Letter),
    !.

%!  dwell_unit(+Letter, +Written, -Seconds) is semidet.
%   P counts seconds or milliseconds, by the control. X and U are seconds, but without a point they are read
%   as a length would be.
dwell_unit(Letter, bare, 0.001) :-
    Letter \== p,
    integers(increments),
    !.
dwell_unit(Letter, _, 1) :-
    Letter \== p.
dwell_unit(p, bare, 0.001) :-
    trait(haas).
dwell_unit(p, point, 1) :-
    trait(haas).
dwell_unit(p, _, 0.001) :-
    trait(fanuc),
    \+ trait(haas).
% Mach3 can be set to milliseconds; seconds is how it comes.
dwell_unit(p, _, 1) :-
    member(Control, [linuxcnc, grbl, mach3]),
    trait(Control),
    !.

says(blu(Mm), ["one pulse moves an axis ", Mm, " mm"]).
says(max_pulse_rate(Rate), ["the control sends up to ", Rate, " pulses a second"]).
says(rapid_feed(Feed), ["rapids run at ", Feed, " mm/min"]).
says(stand_in_rapid(_, Feed), ["rapids are timed at the fastest cut's ", Feed, " mm/min"]).
says(dwell_word(Letter), [upper(Letter), " gives the time of the dwell"]).
says(dwell_unit(Letter, _, Seconds), [upper(Letter), " counts units of ", Seconds, " s"]).

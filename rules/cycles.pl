% The plain moves that a drilling cycle stands for.

internal(cycle_form(-form:cycle_form), one, "The plain moves that the drilling cycle in force stands for.").

code_effect(any, sets(cycle_code, Number)) :- code(g(Number)), g_code(Number, cycle, Name), Name \== off.

% Cycles that dwell, or that stop or reverse the spindle, are more than moves.
cycle_form(Form) :- mode(cycle_code, Number), memberchk(Number-Form, [81-straight, 83-deep_pecks, 73-short_pecks, 85-feed_out]).

% LinuxCNC's value. On a Fanuc it is a parameter.
peck_clearance(0.254).

says(cycle_form(straight), "the cycle feeds to the bottom and rapids out").
says(cycle_form(feed_out), "the cycle feeds to the bottom and feeds out").
says(cycle_form(deep_pecks), "the cycle rapids out of the hole after each peck").
says(cycle_form(short_pecks), "the cycle backs off a little after each peck").
says(peck_clearance(Mm), ["a peck starts ", Mm, " mm above the last"]).

% The plain moves that a drilling cycle stands for, where a correction must reach inside it.

internal(cycle_form(-form:cycle_form), one, "The plain moves that the drilling cycle in force stands for.").
internal(cycle_obstacle(-why:text), all, "Why the hole in question cannot be written out as plain moves.").

%!  code_effect(+Name, -Effect) is nondet.
%   Cycles of one name may differ in their moves, so the number is kept as a mode.
code_effect(any, sets(cycle_code, Number)) :-
    code(g(Number)),
    g_code(Number, cycle, Name),
    Name \== off.

cycle_form(Form) :-
    mode(cycle_code, Number),
    cycle_moves(Number, Form).
% A shop's code drills as G81 does, or pecks as G83 does. Boring cycles differ too much to have a default.
cycle_form(Form) :-
    mode(cycle, Name),
    memberchk(Name-Form,
              [drill-straight, peck_drill-deep_pecks, tap-more_than_moves, shift_bore-more_than_moves]).

cycle_obstacle("it also dwells, taps or stops the spindle") :-
    cycle_form(more_than_moves).
cycle_obstacle(["no cycle_moves/2 says which moves G", Number, " makes"]) :-
    mode(cycle_code, Number),
    \+ cycle_form(_).
cycle_obstacle("it has a repeat count") :-
    block_effect(repeats(_)).

%!  peck_clearance(-Mm) is det.
%   This is LinuxCNC's value. On a Fanuc it is a parameter.
peck_clearance(0.254).

says(mode(cycle_code, Number), ["the cycle is G", Number]).
says(cycle_form(straight), "the cycle feeds to the bottom and rapids out").
says(cycle_form(feed_out), "the cycle feeds to the bottom and feeds out").
says(cycle_form(deep_pecks), "the cycle rapids out of the hole after each peck").
says(cycle_form(short_pecks), "the cycle backs off a little after each peck").
says(peck_clearance(Mm), ["a peck starts ", Mm, " mm above the last"]).

example([machine(linuxcnc), backlash("x=0.05")],
        ["G0 X10 Y0 Z5 G21", "G98 G81 X20 Z-4 R1 F100"],
        ["G0 X10 Y0 Z5 G21", "G98 G0 X20 F100", "G0 Z1.", "G1 Z-4.", "G0 Z5."]).
example([machine(linuxcnc), backlash("x=0.05")], ["G0 X10 Y0 Z5 G21", "G82 X20 Z-4 R1 P1 F100"], refused).

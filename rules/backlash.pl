% When an axis reverses, its motor turns through the play before the table moves.

internal(closed_way(+axis, +first_move:approach, -way:approach), one,
         "The way that an axis last moved before the program, given the way of its first move in it.").
internal(approach_in_doubt(+axis), one, "The block may not leave the axis on the side that next_approach/2 says.").

%!  take_up(+Axis, +From, +To, -Mm) is semidet.
take_up(Axis, From, To, Mm) :-
    From \== To,
    backlash(Axis, Play),
    (   To == forwards
    ->  Mm = Play
    ;   Mm is -Play
    ).

% Nothing shows which side of the play the table rests on. Unless the shop says, it is taken to be that of
% the first move, measured from the program's origin.
closed_way(Axis, _, Way) :-
    play_closed(Axis, Way).
closed_way(_, FirstMove, FirstMove).

%!  next_approach(+Axis, -Way) is semidet.
%   A tool change, a homing move or a move in machine coordinates leaves the spindle above the part.
next_approach(z, backwards) :-
    member(Effect, [forgets(z), forgets(all), changes_tool]),
    \+ \+ block_effect(Effect).

% A probe, a new offset or a machine position other than zero may leave the tool low.
approach_in_doubt(z) :-
    next_approach(z, backwards),
    \+ leaves_spindle_high.

leaves_spindle_high :-
    member(Name, [change_tool, home, tool_length]),
    does(Name).
leaves_spindle_high :-
    block_effect(changes_tool).
leaves_spindle_high :-
    does(machine_move),
    axis_letter(Letter, z),
    word(Letter, Value),
    Value =:= 0.

says(backlash(Axis, Mm), [upper(Axis), " has ", Mm, " mm of play"]).
says(take_up(Axis, From, To, Mm),
     [upper(Axis), " turns from ", From, " to ", To, ", so its motor first moves ", Mm, " mm"]).
says(play_closed(Axis, Way), [upper(Axis), " last moved ", Way, " when its origin was set"]).
says(closed_way(Axis, _, Way), ["the play of ", upper(Axis), " is taken to be closed ", Way, " at the start"]).
says(next_approach(Axis, Way), ["after its position was lost, ", upper(Axis), " is taken to arrive moving ", Way]).

% X first moves forwards, so on the way back it is commanded 0.05 further: 10 - 0.05, then 4 - 0.05.
example([machine(grbl), backlash("x=0.05")],
        ["G0 X10", "G0 X4", "G0 X8"],
        ["G0 X10", "G0 X9.95", "G0 X3.95", "G0 X4.", "G0 X8"]).
example([machine(linuxcnc), backlash("x=0.05")], ["G21 #1=5", "G0 X#1"], refused).

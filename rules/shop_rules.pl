% What holds for the corrections that a shop's own rule files define.

internal(moves_rely_on(+group), one, "Later blocks were written for the mode of this group, so no inserted block may change it.").

%!  shortest_bent_line(-Mm) is det.
%   A machine's errors change too slowly to bend a shorter line, so only its ends are shifted.
shortest_bent_line(2).

%!  shift_spacing(-Mm) is det.
%   This sees the error of a screw, which repeats with a lead of 4 mm or more.
shift_spacing(1).

moves_rely_on(Group) :-
    memberchk(Group, [motion, cycle, plane, units, distance, centres, diameter, feed, compensation,
                      work_offset, polar, rotation, scaling, mirror, retract]).

example([machine(grbl), correction(lift, "The table is low."), watches(lift), proposes(lift, shift(z, 0.1))],
        ["G0 X0 Y0 Z5.", "G1 Z-1. F100"],
        ["G0 X0 Y0 Z5.1", "G1 Z-0.9 F100"]).

% The codes that mills share, less the drilling cycles.
extends(iso).

%!  g_code(+Number, -Group, -Name) is semidet.
g_code(43, once, tool_length).
g_code(49, once, tool_length).
g_code(90, distance, absolute).
g_code(91, distance, incremental).
g_code(92, once, set_position).
g_code(93, feed, inverse_time).
g_code(94, feed, per_minute).

%!  code_effect(+Name, -Effect) is nondet.
%   A tool change stops the spindle, unless the same block starts it.
code_effect(change_tool, sets(spindle, spindle_off)) :-
    \+ does(spindle_on).

% Lengths grow by (30 - 20) x 1.0e-4 = 0.1%, under G90 and under G91. The tool's length offset is left.
example([machine(fanuc_mill), temp(30), alpha(1.0e-4)],
        ["G21 G90 G0 G43 H1 Z50.", "G91 G1 Z-60. F200."],
        ["G21 G90 G0 G43 H1 Z50.05", "G91 G1 Z-60.06 F200."]).

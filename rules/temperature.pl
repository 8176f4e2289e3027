% A part cut warm shrinks by the time it is measured, so it is cut larger (Shin and Im, 1998).
% The model holds for a part and a machine that are each at one even temperature.

internal(job_factor(-factor:positive), one, "The scale outside every stretch of expansion/4.").
internal(range_factor(-axis, -from_mm:limit, -to_mm:limit, -factor:positive), all,
         "The scale of one stretch, in part coordinates.").
internal(longest_axis(-mm), one, "A range that reaches further than this is taken to have no end.").

%!  reference_temp(-Celsius) is det.
reference_temp(20).

%!  scale_expansion(-PerDegree) is det.
%   This is a steel ballscrew (Swyt, NIST Journal of Research 99, 1994).
scale_expansion(11.5e-6).

%!  expansion_frame(-Frame) is det.
expansion_frame(part).

longest_axis(100000).

% In the paper's form, the coefficient is the net one.
job_factor(Factor) :-
    outranks(alpha(_), material(_)),
    !,
    alpha(Net),
    temp(T),
    reference_temp(Reference),
    Factor is 1 + (T - Reference) * Net.
% A warm screw already moves further than it is told, so only the difference is left to correct.
job_factor(Factor) :-
    part_material(Material),
    material_expansion(Material, Part),
    temp(T),
    scale_expansion(Screw),
    (   machine_temp(Tm)
    ->  true
    ;   Tm = T
    ),
    reference_temp(Reference),
    Factor is (1 + Part * (T - Reference)) / (1 + Screw * (Tm - Reference)).

range_factor(Axis, From, To, Factor) :-
    expansion(Axis, Start, End, Net),
    temp(T),
    reference_temp(Reference),
    in_part_coordinates(Axis, Start, From),
    in_part_coordinates(Axis, End, To),
    Factor is 1 + (T - Reference) * Net.

in_part_coordinates(_, Position, Position) :-
    expansion_frame(part),
    !.
in_part_coordinates(Axis, Machine, Part) :-
    work_offset(Axis, Offset),
    Part is Machine - Offset.

says(temp(T), ["the part is cut at ", T, " °C"]).
says(machine_temp(T), ["the machine is at ", T, " °C"]).
says(reference_temp(T), ["sizes hold at ", T, " °C"]).
says(alpha(Net), ["the net coefficient is ", Net, " per °C"]).
says(scale_expansion(PerDegree), ["the machine's screws grow by ", PerDegree, " per °C"]).
says(work_offset(Axis, Mm), ["the part's origin is at machine ", upper(Axis), " ", Mm, " mm"]).
says(job_factor(Factor), ["so lengths are multiplied by ", Factor]).
says(expansion(Axis, From, To, Net), [upper(Axis), " from ", From, " to ", To, " mm grows by ", Net, " per °C"]).
says(range_factor(Axis, From, To, Factor),
     ["so ", upper(Axis), " from ", From, " to ", To, " mm is multiplied by ", Factor]).

% 500 x (1 + 23.6e-6 x 10) / (1 + 11.5e-6 x 10) = 500.0605
example([machine(fanuc_mill), temp(30), material('6061')], ["G21 G0 X500."], ["G21 G0 X500.06"]).
% 100 x (1 + 10 x 20e-6) = 100.02
example([machine(grbl), temp(30), alpha(20.0e-6)], ["G0 X100."], ["G0 X100.02"]).

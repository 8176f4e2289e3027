% The control's own scaling and rotation. One factor for all axes passes through both unchanged.

%!  power_on(+Group, -Name) is semidet.
power_on(rotation, off).
power_on(scaling, off).

%!  g_code(+Number, -Group, -Name) is semidet.
g_code(50, scaling, off).
g_code(51, scaling, scaled).
g_code(68, rotation, rotated).
g_code(69, rotation, off).

%!  axis_words(+Name, -Use) is semidet.
%   The axis words of G51 and G68 give the centre, which is a point of the part.
axis_words(scaled, point).
axis_words(rotated, point).

%!  code_word(+Name, +Letter, -Role) is semidet.
%   Factors and angles are not lengths, so they are left as written.
code_word(scaled, Letter, other("a scale factor")) :-
    memberchk(Letter, [p, i, j, k]).
code_word(rotated, r, other("an angle")).
code_word(rotated, Letter, other("an angle or a direction")) :-
    memberchk(Letter, [i, j, k]).

% Lengths grow by (30 - 20) x 1.0e-4 = 0.1%, the centres too. The angle and the factor are left.
example([machine(fanuc_mill), temp(30), alpha(1.0e-4)],
        ["G21 G51 X20. Y10. P2000", "G68 X100. Y50. R30.", "G0 X200. Y50."],
        ["G21 G51 X20.02 Y10.01 P2000", "G68 X100.1 Y50.05 R30.", "G0 X200.2 Y50.05"]).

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

% Mach3 on a mill, router or plasma table. I and J are taken as increments until G90.1.
extends(drilling).
extends(subprograms).
extends(transforms).
extends(pc_control).

%!  trait(-Trait) is nondet.
trait(mill).
trait(mach3).

%!  syntax(+Feature, -YesOrNo) is semidet.
syntax(variables, yes).
syntax(slash_comments, yes).

%!  g_code(+Number, -Group, -Name) is semidet.
%   G70 and G71 choose the units, as G20 and G21 do.
g_code(12, once, circular_pocket).
g_code(13, once, circular_pocket).
g_code(15, polar, off).
g_code(16, polar, polar_on).
g_code(28.1, once, home).
g_code(31, once, probe).
g_code(40.1, compensation, compensation_off).
g_code(52, once, local_origin).
g_code(70, units, inch).
g_code(71, units, mm).
g_code(90.1, centres, absolute).
g_code(92.2, once, clear_position).
g_code(95, feed, per_revolution).

%!  m_code(+Number, -Group, -Name) is semidet.
%   M47 runs the program again from its first line, so nothing after it is reached.
m_code(47, once, end).

%!  axis_words(+Name, -Use) is semidet.
%   G51 takes factors where a Fanuc takes a centre.
axis_words(scaled, other("a scale factor")).

%!  code_word(+Name, +Letter, -Role) is semidet.
%   G68 takes its centre as A and B.
code_word(rotated, a, point(x)).
code_word(rotated, b, point(y)).
code_word(circular_pocket, i, size("the radius of the pocket")).
code_word(Side, p, other("the tool's radius")) :-
    memberchk(Side, [left, right]).
code_word(work_offset(6), p, other("the number of a work offset")).
code_word(call_subprogram, q, other("a number of repeats")).

%!  code_effect(+Name, -Effect) is nondet.
%   G59 with P chooses another work offset, and M98 without P calls a file by name.
code_effect(work_offset(6), forgets(all)) :-
    has(p).
code_effect(circular_pocket, irregular("a pocket cycle")).
code_effect(call_subprogram, calls(elsewhere, p, l)) :-
    \+ has(p).

variable_class(Key, readback) :-
    memberchk(Key, [2000, 2001, 2002]).
variable_class(Key, offset) :-
    integer(Key),
    between(5161, 10320, Key).

% Lengths grow by (30 - 20) x 1.0e-4 = 0.1%, the centre in A and B too. The factors of G51 are left.
example([temp(30), alpha(1.0e-4)],
        ["G71 G51 X2 Y2", "G68 A100 B50 R30", "G0 X200 Y50"],
        ["G71 G51 X2 Y2", "G68 A100.1 B50.05 R30", "G0 X200.2 Y50.05"]).

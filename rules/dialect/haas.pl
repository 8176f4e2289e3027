% What Haas mills and lathes share.
extends(macro_b).

%!  trait(-Trait) is nondet.
trait(haas).

%!  g_code(+Number, -Group, -Name) is semidet.
%   G110 to G129 are the work offsets 7 to 26.
g_code(103, once, look_ahead).
g_code(154, work_offset, extra_offset).
g_code(187, once, smoothing).
g_code(Number, work_offset, work_offset(Index)) :-
    integer(Number),
    between(110, 129, Number),
    Index is Number - 103.

%!  m_code(+Number, -Group, -Name) is semidet.
%   M97 calls a block of the same program.
m_code(96, once, refused("a jump that depends on an input")).
m_code(97, once, call_block).

%!  after_move(+MCode) is semidet.
%   A Haas carries out every M code at the end of its block.
after_move(_).

%!  code_word(+Name, +Letter, -Role) is semidet.
code_word(look_ahead, p, other("a number of blocks")).
code_word(smoothing, Letter, other("a setting of the smoothing")) :-
    memberchk(Letter, [p, e]).
code_word(call_block, p, other("a sequence number")).
code_word(call_block, l, other("a number of repeats")).

%!  code_effect(+Name, -Effect) is nondet.
%   M98 without P calls a program that is not in this file.
code_effect(call_block, calls(block, p, l)).
code_effect(call_subprogram, calls(elsewhere, p, l)) :-
    \+ has(p).

% Tool lengths belong to the machine, not to the part.
variable_class(Key, offset) :-
    integer(Key),
    between(2000, 2400, Key).
variable_class(4012, mode(work_offset)).
variable_class(4014, system).

% Lengths grow by (30 - 20) x 1.0e-4 = 0.1%, in the work offset G110 as in any other. The smoothing's E is
% left.
example([machine(haas_mill), temp(30), alpha(1.0e-4)],
        ["G21 G187 P3 E5.", "G110 G0 X100."],
        ["G21 G187 P3 E5.", "G110 G0 X100.1"]).

% Where M96 jumps to depends on an input.
example([machine(haas_mill), temp(30), alpha(1.0e-4)], ["N10 G21 G0 X100.", "M96 P10 Q8"], refused).

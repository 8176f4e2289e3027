/*  Holds every argument of the vocabulary's predicates to its declared type.

    What a clause writes out is checked as its file is loaded. What it works out is checked as it answers.
*/
:- module(precut_types, [declare_type/2, declare_signature/1, wrong_argument/2, answer_checks/3]).

%!  type_form(?Type, ?Form)
:- dynamic type_form/2.

%!  signature(?Goal, ?Arguments)
%   Arguments has one argument(Mode, Type, Value) for each argument of Goal whose type is not `any`.
:- dynamic signature/2.

declare_type(Type, Form) :- assertz(type_form(Type, Form)).

declare_signature(Template) :-
    Template =.. [Name|Declared],
    arguments(Declared, none, Values, Arguments),
    Goal =.. [Name|Values],
    assertz(signature(Goal, Arguments)).

arguments([], _, [], []).
arguments([Declared|More], Previous, [Value|Values], Arguments) :-
    (   Declared = Named:Type -> Named =.. [Mode, _] ; Declared =.. [Mode, Type] ),
    after(Previous, Type, Whole),
    (   type_form(Type, any) -> Arguments = Rest ; Arguments = [argument(Mode, Whole, Value)|Rest] ),
    arguments(More, Value, Values, Rest).

% Some types depend on the argument before: after the group plane, a mode is of the type mode(plane).
after(Previous, Type, Whole) :-
    (   type_form(Type, by_previous) -> Whole =.. [Type, Previous] ; Whole = Type ).

%!  wrong_argument(+Goal, -Problem) is nondet.
%   Goal has a value that is not of its type. A variable may still become anything.
wrong_argument(Goal, wrong_argument(Name, Arity, Value, Type)) :-
    nonvar(Goal),
    signature(Goal, Arguments),
    precut_solver:element(argument(_, Type, Value), Arguments),
    \+ fits(Type, open, Value),
    functor(Goal, Name, Arity).

%!  answer_checks(+Head, +Place, -Check) is det.
%   Check is the goal to run after the body of a clause with this head.
answer_checks(Head, Place, Check) :-
    (   signature(Head, Arguments), unsettled(Arguments, Unsettled), Unsettled \== []
    ->  Check = precut_types:checked(Unsettled, Place)
    ;   Check = true
    ).

unsettled([], []).
unsettled([Argument|Arguments], Unsettled) :-
    (   ground(Argument) -> Unsettled = Rest ; Unsettled = [Argument|Rest] ),
    unsettled(Arguments, Rest).

% An input may stay a variable, since the clause then holds for any. An output must have a value.
checked([], _).
checked([argument(Mode, Type, Value)|Arguments], Place) :-
    (   Mode == (+) -> Variables = open ; Variables = bound ),
    (   fits(Type, Variables, Value) -> true ; throw(wrong_answer(Value, Type, Place)) ),
    checked(Arguments, Place).

fits(Type, _, Value) :-
    compound(Type),
    (   \+ ground(Type) ; \+ type_form(Type, _) ; nonvar(Value), Value = refused(_) ), !.
fits(Type, Variables, Value) :-
    type_form(Type, Form),
    (   var(Value) -> ( Variables == open ; Form == any ) ; has_form(Form, Variables, Value) ), !.

has_form(any, _, _).
has_form(text, _, _).
has_form(usually(_), _, _).
has_form(name, _, Value) :- atomic(Value).
has_form(letter, _, Value) :- atomic(Value), atom_codes(Value, Codes), letter(Codes).
has_form(number, _, Value) :- number(Value), abs(Value) < 1.0e30.
has_form(number_or_infinity, _, Value) :- number(Value), Value =:= Value.
has_form(above(Least), _, Value) :- has_form(number, _, Value), Value > Least.
has_form(at_least(Least), _, Value) :- has_form(number, _, Value), Value >= Least.
has_form(whole(Least, Most), _, Value) :- number(Value), Value >= Least, Value =< Most, Value =:= round(Value).
has_form(list_of(Type), Variables, Values) :-
    is_list(Values), \+ ( precut_solver:element(Value, Values), \+ fits(Type, Variables, Value) ).
has_form(one_of(Choices), Variables, Value) :-
    (   compound(Value)
    ->  compound_name_arity(Value, Name, Arity), compound_name_arity(Choice, Name, Arity),
        memberchk(Choice, Choices),
        \+ ( arg(Index, Choice, Type), arg(Index, Value, Part), arg(1, Value, First), after(First, Type, Whole),
             \+ fits(Whole, Variables, Part) )
    ;   string(Value) -> atom_string(Atom, Value), memberchk(Atom, Choices)
    ;   memberchk(Value, Choices)
    ).

letter([Code]) :- ( between(0'a, 0'z, Code) ; memberchk(Code, `$@^`) ).
letter([0',, Code]) :- between(0'a, 0'z, Code).

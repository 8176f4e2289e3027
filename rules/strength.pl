% How hard materials are to cut and to bend.

%!  cutting_constants(+Material, -KcNPerMm2, -Mc) is semidet.
%   Gives Kienzle's kc1.1 in N/mm2 and mc, by VDI 3323 group, from ISCAR's 2022 catalogue.
cutting_constants(Material, Kc, Mc) :-
    vdi_3323_group(Materials, Kc, Mc),
    memberchk(Material, Materials).

vdi_3323_group(['1020', a36], 1350, 0.21).
vdi_3323_group(['1040'], 1500, 0.22).
vdi_3323_group(['4140', '4340'], 1775, 0.24).
vdi_3323_group(['304', '316'], 2150, 0.20).
vdi_3323_group([grey_iron], 1150, 0.20).
vdi_3323_group([ductile_iron], 1225, 0.25).
vdi_3323_group(['6061', '7075', '2024'], 800, 0.25).
vdi_3323_group([c11000, c36000], 700, 0.27).
vdi_3323_group([inconel_625], 3300, 0.24).
vdi_3323_group([ti_6al_4v], 1245, 0.24).

%!  elastic_modulus(+Material, -NPerMm2) is semidet.
%   Gives Young's modulus in N/mm2. Carbide grades span about 530,000 to 650,000.
elastic_modulus(carbide, 580000).
elastic_modulus(hss, 200000).
elastic_modulus(Steel, 207000) :-
    memberchk(Steel, ['1020', a36, '1040', '4140', '4340']).
elastic_modulus(Stainless, 193000) :-
    memberchk(Stainless, ['304', '316']).
elastic_modulus(Aluminium, 70000) :-
    memberchk(Aluminium, ['6061', '7075', '2024']).
elastic_modulus(c11000, 115000).
elastic_modulus(c36000, 97000).
elastic_modulus(ti_6al_4v, 114000).

% A carbide tool cuts a slot in 1020 steel, and its feed is lowered until it bends by 0.2 mm.
% The chip is 1000 / (5000 x 2) = 0.1 mm, so the force is 1350 x 5 x 0.1^0.79 = 1094.7 N.
% The stiffness is 3 x 580000 x (pi x 8^4 / 64) / 50^3 = 2798.8 N/mm, so the bend is 0.39114 mm.
% The feed is 1000 x (0.2 / 0.39114)^(1 / 0.79) = 427.82, rounded down, and is restored afterwards.
example([machine(grbl), material(steel), deflection_limit(0.2),
         tools(["1=flat:10,stickout=50,flutes=2,depth=5,width=10"])],
        ["T1 M6", "S5000 M3", "G0 X0 Y0 Z-5", "G1 X100 F1000"],
        ["T1 M6", "S5000 M3", "G0 X0 Y0 Z-5", "G1 X100 F427.8", "F1000."]).

% The table has no cutting constants for nylon.
example([machine(grbl), material(nylon), deflection_limit(0.2),
         tools(["1=flat:10,stickout=50,flutes=2,depth=5,width=10"])],
        ["T1 M6", "S5000 M3", "G0 X0 Y0 Z-5", "G1 X100 F1000"],
        refused).

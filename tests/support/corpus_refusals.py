"""Each corpus program that is refused, with the line and some words of the reason. All others are corrected.

These record what precut does, not what it should do. When a refusal is lifted, check the output and remove
the row. A new row means that a program which was corrected no longer is.
"""

# Whatever the correction.
UNREADABLE = {
    "foreign/Keychain_Schluesselanhaenger.mpf": (3, "Siemens program"),
    "foreign/110_02207115.MPF": (6, "Siemens program"),
    "foreign/150_80202067.mpf": (1, "Siemens program"),
    "foreign/K2RP320_2YST.MPF": (10, "Siemens program"),
    "foreign/gr105.tap": (1, "is not an NC word"),
    "foreign/1.nc": (1, "has no meaning in this block"),
    "foreign/229.nc": (3, "has no number after it"),
    "lathe/EX4.cnc": (1, "starts with a zero"),
    "lathe/1759": (8, "not a code that precut knows"),
    "lathe/O131.nc": (5, "not a code that precut knows"),
    "macro/BONKA-M24": (4, "not a code that precut knows"),
    "macro/Kulak_ispravlenie_D=60": (12, "contradict each other"),
    "macro/O0017": (44, "closes no comment"),
    "mill/TitanTormachReady.nc": (3332, "not a code that precut knows"),
    "mill/sjis_fullwidth_parens.ncd": (2, "stands outside a comment"),
    "mill/ALL-PROG.TXT": (3907, "has no number after it"),
    "pairs/pycam-textbox.stl": (1, "stands outside a comment"),
}

TEMPERATURE = {
    "mill/boat-xyzac.ngc": (320, "Two rotary axes"),
}

CORNERS = {}

BACKLASH = {
    "hobby/full-circle-without-xyz.gcode": (11, "arc whose start is not known"),
    "hobby/helical-thread-milling.gcode": (6, "the control offsets itself"),
    "hobby/g17-g18-g19.gcode": (4, "arc that cannot be divided"),
    "lathe/CaliperDepthAttachmentThumbscrew.nc": (13, "lathe cycle"),
    "lathe/Lathe-L8-Ex1.nc": (13, "lathe cycle"),
    "lathe/O58215.nc": (15, "lathe cycle"),
    "lathe/lathe-g76.ngc": (26, "the control offsets itself"),
    "lathe/lathe_configs_threading.ngc": (34, "an expression"),
    "lathe/lathe_g70_71_demo.ngc": (17, "rotary axis"),
    "lathe/threading.ngc": (14, "an expression"),
    "lathe/26300412.TAP": (9, "rotary axis"),
    "lathe/50610412.TAP": (4, "rotary axis"),
    "lathe/6759": (16, "lathe cycle"),
    "lathe/O7512-3514044": (62, "lathe cycle"),
    "lathe/torno.gcode": (None, "depends on the machine"),
    "lathe/facing.ngc": (48, "an expression"),
    "lathe/O0076": (25, "lathe cycle"),
    "lathe/O0201": (60, "lathe cycle"),
    "lathe/O0309": (20, "lathe cycle"),
    "lathe/O2031": (43, "lathe cycle"),
    "lathe/O0088": (14, "lathe cycle"),
    "macro/daisy.ngc": (25, "rotary axis"),
    "macro/mmount.ngc": (39, "an expression"),
    "macro/macro_sample.ncd": (15, "an expression"),
    "macro/150-00208183": (176, "height that it starts from"),
    "mill/4x3_block_-_o78244.nc": (113, "levels of this hole"),
    "mill/boat-xyzac.ngc": (13, "rotary axis"),
    "mill/comp-g1.ngc": (28, "the control offsets itself"),
    "mill/polar.ngc": (15, "repeat count"),
    "mill/DB25.tap": (15, "the control offsets itself"),
    "mill/O0030": (51, "the control offsets itself"),
    "mill/O0033": (470, "the control offsets itself"),
    "mill/O0051": (364, "dwells, taps or stops"),
    "mill/O0060": (569, "the control offsets itself"),
    "mill/O0062": (369, "the control offsets itself"),
    "mill/O0001": (11, "polar coordinates"),
    "plasma/metric_pipe.ngc": (11, "rotary axis"),
    "plasma/metric_material_change.ngc": (12, "the control offsets itself"),
}

KERF = {
    "hobby/1001.nc": (22, "narrower than the kerf"),
    "hobby/ALUMINUM-Button.nc": (15, "moved sideways"),
    "hobby/full-circle-without-xyz.gcode": (11, "moved sideways"),
    "hobby/Chucks_Deer_V-Carve_3_.tap": (17, "narrower than the kerf"),
    "hobby/rear_panel.gcode": (32, "narrower than the kerf"),
    "hobby/3-Spool.nc": (339, "closer than the kerf"),
    "hobby/ShapeOko_Calibration_Pattern_01b.ngc": (185, "closer than the kerf"),
    "hobby/g17-g18-g19.gcode": (4, "moved sideways"),
    "macro/daisy.ngc": (63, "rotary axis"),
    "macro/mmount.ngc": (45, "moved sideways"),
    "macro/150-00208183": (409, "moved sideways"),
    "mill/boat-xyzac.ngc": (181, "narrower than the kerf"),
    "mill/cds.ngc": (198, "closer than the kerf"),
    "mill/tort.ngc": (20, "moved sideways"),
    "plasma/metric_pipe.ngc": (18, "rotary axis"),
    "plasma/plasmatest.ngc": (28, "narrower than the kerf"),
    "plasma/YCableGuide.nc": (161, "narrower than the kerf"),
}

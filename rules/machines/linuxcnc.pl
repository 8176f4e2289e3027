% LinuxCNC on a mill, router or plasma table.
extends(linuxcnc_language).

%!  trait(-Trait) is nondet.
trait(mill).

"""The exact engines: one model of the work schedule, handed to CP-SAT or, through PuLP, to HiGHS."""

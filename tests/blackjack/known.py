"""Figures for p = 4/13 that were obtained without planc."""

# The sample table of the IIT Delhi (COL333) edition of the assignment.
_TABLE = """
   5:HHHHHHHHHH    6:HHHHHHHHHH    7:HHHHHHHHHH    8:HHHHHHHHHH    9:HDDDDHHHHH   10:DDDDDDDDHH
  11:DDDDDDDDHH   12:HHSSSHHHHH   13:SSSSSHHHHH   14:SSSSSHHHHH   15:SSSSSHHHHH   16:SSSSSHHHHH
  17:SSSSSSSSSS   18:SSSSSSSSSS   19:SSSSSSSSSS   A2:HHHHDHHHHH   A3:HHHDDHHHHH   A4:HHHDDHHHHH
  A5:HHDDDHHHHH   A6:HDDDDHHHHH   A7:SDDDDSSHHH   A8:SSSSSSSSSS   A9:SSSSSSSSSS   22:PPPPPPHHHH
  33:PPPPPPHHHH   44:HHHPPHHHHH   55:DDDDDDDDHH   66:PPPPPHHHHH   77:PPPPPPHHHH   88:PPPPPPPPHH
  99:PPPPPSPPSS 1010:SSSSSSSSSS   AA:PPPPPPPPPH
"""
TABLE = dict(row.split(":") for row in _TABLE.split())

# By rules and --max-hands. The peek figures are the Wizard of Odds' house edges for an infinite deck;
# the others come from a separate program.
VALUES = {
    ("uw", None): 0.000836019,
    ("iitd", None): -0.006230138,
    ("peek", None): -0.005093975,
    ("peek", 4): -0.00511734,
}

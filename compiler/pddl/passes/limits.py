"""How large a compiled task may grow."""

MAX_VARIANTS = 32  # of a lifted action, before parameters are fixed or auxiliary actions take over
MAX_INSTANCES = 2_000  # of an action whose parameters are fixed only to spare it auxiliary actions
MAX_DEFINITION_DEPTH = 100  # of brackets, once derived predicates are replaced by their definitions
MAX_ACTIONS = 100_000
MAX_LITERALS = 1_000_000  # in an action or goal with its quantifiers written out, and in the compiled domain
MAX_FACTS = 1_000_000  # that one pass adds to the initial state

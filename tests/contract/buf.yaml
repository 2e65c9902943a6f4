# For scripts/proto.sh. FILE is buf's strictest set: it guards the wire, and the generated code too.
version: v2
breaking:
  use:
    - FILE

"""The intermediate representation: control-flow graphs in SSA form, and their analyses."""

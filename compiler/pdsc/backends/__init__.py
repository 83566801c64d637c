"""From the IR to machine code. `generate.py` lists the stages."""

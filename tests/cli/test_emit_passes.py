import re


def test_the_diffs_lead_from_nothing_to_the_finished_ir(pdsc):
    log = pdsc("fact.pds --emit passes").out
    names = re.findall(r"^== (.*)", log, re.MULTILINE)
    assert names[0] == "lower"
    assert "value numbering" in names
    assert "unroll counted loops" not in names  # it changed nothing
    added, removed = (len(re.findall(rf"^\{sign}", log, re.MULTILINE)) for sign in "+-")
    assert added - removed == len(pdsc("fact.pds --emit ir").out.splitlines())

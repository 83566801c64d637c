def test_certify_writes_the_article_quietly(pdsc, folder):
    assert pdsc("certify fact.pds 3 -o fact3.miz") == (0, "", "")
    assert "theorem for P" in (folder / "fact3.miz").read_text()


def test_an_output_named_miz_gets_the_definition_alone(pdsc, folder):
    assert pdsc("double.scmpds -o double.miz").status == 0
    text = (folder / "double.miz").read_text()
    assert "theorem Len: len code = 2" in text and "LifeSpan" not in text


def test_a_long_run_gets_an_estimate(pdsc):
    status, _, err = pdsc("certify fact.pds 69 -O0 -o f.miz")
    assert status == 0 and "the verifier will take roughly" in err


def test_a_name_that_mizar_refuses_gets_a_warning(pdsc):
    assert "file name" in pdsc("certify fact.pds 1 -o my-run.miz").err


def test_a_refusal_leaves_the_output_alone(pdsc, folder):
    (folder / "f.miz").write_text("mine")
    status, _, err = pdsc("certify double.scmpds 1 -o f.miz")
    assert status == 1 and "step 1 (position 0) reads dl.0" in err
    assert (folder / "f.miz").read_text() == "mine"
    assert pdsc("certify fact.pds 1 -o fact.pds").status == 2
    assert pdsc("certify fact.pds -o f.miz").status == 2

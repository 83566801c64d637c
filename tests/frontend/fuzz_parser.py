"""Coverage-guided fuzzing of the source parser. It needs `pip install atheris`.

mkdir corpus; python -m tests.frontend.fuzz_parser corpus examples tests/frontend/errors
"""

import sys

import atheris

with atheris.instrument_imports(include=["pdsc"]):
    import pdsc.frontend.syntax_errors  # noqa: F401 - the parser imports it only after an error
    from scmvm.text import decode
    from tests.frontend.test_parser import check_located_error_or_tree

if __name__ == "__main__":
    atheris.Setup(sys.argv, lambda data: check_located_error_or_tree(decode(data)))
    atheris.Fuzz()

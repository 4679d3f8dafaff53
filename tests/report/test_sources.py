"""Rules for the library's source that the compiler doesn't enforce."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2] / "src"
COMMAND = SOURCE / "bin" / "graunt"
WORDING = SOURCE / "message" / "wording.rs"
TOKEN = re.compile(r"""//[^\n]*|r#".*?"#|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'""", re.DOTALL)


def without_tests(file):
    return re.split(r"#\[cfg\(test\)\]\nmod \w+ \{", file.read_text())[0]


def code(file):
    return TOKEN.sub("", without_tests(file))


def strings(file):
    return [token for token in TOKEN.findall(without_tests(file)) if token.endswith('"') and token[0] != "/"]


def library_files():
    return [file for file in sorted(SOURCE.rglob("*.rs")) if COMMAND not in file.parents]


def modules(root, files):
    """Each file under its module's path."""
    paths = {file.relative_to(root).with_suffix("").parts: file for file in files}
    return {path[:-1] if path[-1] in ("mod", "lib", "main") else path: file for path, file in paths.items()}


def unbraced(tree):
    """a::{b, c::d} gives a::b and a::c::d."""
    while match := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        items = ",".join(match[1] + item.strip() for item in match[2].split(",") if item.strip())
        tree = tree[: match.start()] + items + tree[match.end() :]
    return tree.split(",")


def imports(module, text, known):
    """The modules that the paths in a file lead to. A name that a module re-exports counts as its own."""
    paths = [path for tree in re.findall(r"\buse\s+([^;]+);", text) for path in unbraced(tree)]
    paths += re.findall(r"\b\w+(?:::\w+)+", re.sub(r"\buse\s+[^;]+;", "", text))
    for path in paths:
        parts, at = path.strip().split(" as ")[0].split("::"), module
        if parts[0] not in ("crate", "super", "self") and (*module, parts[0]) not in known:
            continue
        for part in parts:
            if part == "crate":
                at = ()
            elif part == "super":
                at = at[:-1]
            elif (*at, part) in known:
                at = (*at, part)
            elif part != "self":
                break
        if at != module:
            yield at


def import_graph(root, files):
    known = modules(root, files)
    graph = {module: set(imports(module, code(file), known)) for module, file in known.items()}
    # The library's root only re-exports the error type.
    if root == SOURCE:
        del graph[()]
        graph = {module: {used or ("error",) for used in uses} for module, uses in graph.items()}
    return graph


def test_a_circle_would_be_found(tmp_path):
    (tmp_path / "main.rs").write_text("mod a; mod b;")
    (tmp_path / "a.rs").write_text('use crate::{b::{One, Two}}; // crate::a\nconst C: &str = "crate::x";')
    (tmp_path / "b.rs").write_text("fn f() { super::a::g() }")
    graph = import_graph(tmp_path, tmp_path.glob("*.rs"))
    assert graph == {(): set(), ("a",): {("b",)}, ("b",): {("a",)}}


@pytest.mark.parametrize("root", [SOURCE, COMMAND])
@pytest.mark.parametrize("depth", [1, 2, 3, 9])
def test_imports_make_no_circle(root, depth):
    """Among the top modules, among the folders within them, and among single files."""
    graph = import_graph(root, library_files() if root == SOURCE else root.rglob("*.rs"))
    merged = {}
    for module, uses in graph.items():
        merged.setdefault(module[:depth], set()).update({used[:depth] for used in uses} - {module[:depth]})
    assert any(merged.values())
    TopologicalSorter(merged).prepare()


def test_estimators_know_nothing_of_files_frames_or_figures():
    for module, uses in import_graph(SOURCE, library_files()).items():
        if module[0] == "models":
            assert not {used[0] for used in uses} & {"read", "write", "show", "studies", "evaluate"}, module
    for file in (SOURCE / "models").rglob("*.rs"):
        assert not re.search(r"\b(polars|plotters|std::fs)\b", code(file)), file


def unguarded_calls(text):
    """The ways in which a file reaches OpenBLAS other than through `with_blas`."""
    # The smoothers' sparse rows have a `dot` of their own. `GuardedDot` doesn't cover an `ArrayRef`.
    if re.search(r"(?<!\brow)\.dot\(", text) and ("GuardedDot" not in text or "ArrayRef" in text):
        yield "import numeric::products::GuardedDot"
    paths = [path for tree in re.findall(r"\bndarray::[^;(]+", text) for path in unbraced(tree)]
    if any("linalg::general_" in path for path in paths):
        yield "use numeric::products::general_mat_mul"
    if re.search(r"\b(ndarray_linalg|lapack_sys)::", text) and "with_blas(" not in text:
        yield "call LAPACK inside numeric::threads::with_blas"


def test_openblas_is_reached_only_through_its_guard():
    for call in ("a.dot(&b)", "use ndarray::{s, linalg::general_mat_mul};", "use ndarray_linalg::SVD;"):
        assert list(unguarded_calls(call))
    files = [file for file in library_files() if file != SOURCE / "numeric" / "products.rs"]
    assert not [(file, remedy) for file in files for remedy in unguarded_calls(code(file))]


def test_only_the_wording_table_names_flags():
    named = {
        file.relative_to(SOURCE): text
        for file in library_files()
        for text in strings(file)
        if re.search(r"--[a-z]+(?![a-z:])", text)  # A colon follows the name of a CSS variable.
    }
    assert set(named) == {WORDING.relative_to(SOURCE)}, named


def test_every_call_that_a_remedy_names_exists():
    everything = "\n".join(code(file) for file in library_files())
    quoted = [call for file in library_files() for text in strings(file) for call in text.split("`")[1::2]]
    calls = {call for call in quoted if "{" not in call and not call.startswith("make ")}
    assert len(calls) > 20
    for call in calls:
        name = call.split("(")[0].split("::")[-1]
        assert re.search(rf"pub (const )?(fn|struct|enum) {name}\b|^    {name},", everything, re.M), call


def test_every_public_function_that_can_fail_says_when():
    item = re.compile(r"((?:^ *///.*\n)+)(?: *#\[.*\n)* *pub fn (\w+)[^{;]*?-> (?:crate::)?Result<", re.M)
    found = [(file.name, *match) for file in library_files() for match in item.findall(without_tests(file))]
    assert len(found) > 100
    assert not [(file, name) for file, docs, name in found if "# Errors" not in docs]


def test_the_manuals_model_is_the_one_that_is_tested():
    manual = (SOURCE.parent / "docs" / "development.md").read_text()
    shown = manual.split("```rust\n")[1].split("```")[0]
    assert "impl Fitted" in shown and shown in (SOURCE.parent / "tests" / "suite" / "outside.rs").read_text()

"""The kinds of breakage: Cosmic Ray's operators that a slip could resemble, and four of ours."""

from collections import defaultdict
from collections.abc import Iterator

import parso
from cosmic_ray.ast import ast_nodes
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators import binary_operator_replacement as binary
from cosmic_ray.operators import boolean_replacer as boolean
from cosmic_ray.operators import break_continue
from cosmic_ray.operators import comparison_operator_replacement as comparison
from cosmic_ray.operators import unary_operator_replacement as unary
from cosmic_ray.operators.number_replacer import NumberReplacer
from cosmic_ray.operators.operator import Operator
from parso.tree import NodeOrLeaf

from mutants.sample import Site

ARITHMETIC, DELETION = "arithmetic swap", "deleted statement"


class _Rewrite(Operator):
    """Puts other text in place of a node."""

    def rewritten(self, node: NodeOrLeaf) -> str | None:
        """Return that text, or None if the operator does not apply."""
        raise NotImplementedError

    def mutation_positions(self, node):
        if self.rewritten(node) is not None:
            yield node.start_pos, node.end_pos

    def mutate(self, node, index):
        prefix = node.get_first_leaf().prefix
        return parso.python.tree.Name(self.rewritten(node), node.start_pos, prefix)

    @classmethod
    def examples(cls):
        return ()


class _Swap(_Rewrite):
    """Exchanges each pair of tokens, both ways."""

    def __init__(self, *pairs: tuple[str, str]) -> None:
        self._other = dict(pairs) | {second: first for first, second in pairs}

    def rewritten(self, node):
        if node.type not in ("name", "operator") or node.value not in self._other:
            return None
        return None if node.get_previous_leaf() == "." else self._other[node.value]


class _FlipMembership(_Rewrite):
    def rewritten(self, node):
        if node.type == "comp_op" and node.children[0] == "not":
            return "in"
        return "not in" if node == "in" and node.parent.type == "comparison" else None


class _Negate(_Rewrite):
    """Cosmic Ray's own misses `elif`, and negates only the first half of `a and b`."""

    def rewritten(self, node):
        if node.parent is None or node.parent.type not in (
            "if_stmt",
            "while_stmt",
            "test",
            "comp_if",
        ):
            return None
        # Dropping a `not` is another operator's mutant already.
        if node.get_previous_sibling() not in ("if", "elif", "while") or node.type == "not_test":
            return None
        return f"not ({node.get_code(include_prefix=False)})"


class _Delete(_Rewrite):
    """Deletes a statement of a function, unless that merely leaves a name undefined."""

    def rewritten(self, node):
        if node.parent is None or node.parent.type != "simple_stmt":
            return None
        function = node.search_ancestor("funcdef")
        if function is None:
            return None
        if node.type == "expr_stmt":
            deletable = all(_was_set_before(name, function) for name in node.get_defined_names())
        elif node.type == "return_stmt":
            deletable = node.parent is not function.children[-1].children[-1]
        else:
            calls = ("atom_expr", "power", "raise_stmt", "del_stmt")
            deletable = node.type in calls or node in ("return", "break", "continue")
        return "pass" if deletable else None


def _was_set_before(name: NodeOrLeaf, function: NodeOrLeaf) -> bool:
    """Tell whether the target of an assignment has a value without it."""
    statement = name.search_ancestor("expr_stmt")
    if name.get_previous_leaf() == ".":
        first = statement.children[1] == "=" or statement.children[1].type == "annassign"
        own = name.get_previous_leaf().get_previous_leaf().value == "self"
        return not (first and own and function.name.value == "__init__")
    for earlier in ast_nodes(function):
        if earlier.start_pos >= statement.start_pos:
            break
        if earlier.type == "name" and earlier.value == name.value and earlier.is_definition():
            block = earlier.search_ancestor("suite", "funcdef")
            if block.start_pos <= statement.start_pos < block.end_pos:
                return True
    return False


def _from(module: object, stem: str, pairs: str) -> list[Operator]:
    return [getattr(module, f"{stem}_{pair}")() for pair in pairs.split()]


KINDS: dict[str, list[Operator]] = {
    ARITHMETIC: [
        *_from(binary, "ReplaceBinaryOperator", "Add_Sub Sub_Add Mul_Div Div_Mul Pow_Mul"),
        *_from(binary, "ReplaceBinaryOperator", "FloorDiv_Mod Mod_FloorDiv LShift_RShift"),
        *_from(binary, "ReplaceBinaryOperator", "RShift_LShift BitAnd_BitOr BitOr_BitAnd"),
        *_from(binary, "ReplaceBinaryOperator", "BitXor_BitOr"),
        *_from(unary, "ReplaceUnaryOperator", "Delete_USub Delete_Invert"),
        _Swap(("+=", "-="), ("*=", "/="), ("|=", "&="), ("<<=", ">>=")),
    ],
    "comparison flip": [
        *_from(comparison, "ReplaceComparisonOperator", "Lt_Gt Gt_Lt LtE_GtE GtE_LtE"),
        *_from(comparison, "ReplaceComparisonOperator", "Eq_NotEq NotEq_Eq Is_IsNot IsNot_Is"),
        _FlipMembership(),
    ],
    "negated condition": [_Negate(), *_from(unary, "ReplaceUnaryOperator", "Delete_Not")],
    "and/or": [boolean.ReplaceAndWithOr(), boolean.ReplaceOrWithAnd()],
    "True/False": [boolean.ReplaceTrueWithFalse(), boolean.ReplaceFalseWithTrue()],
    "number ± 1": [NumberReplacer()],
    "min/max, any/all": [_Swap(("min", "max"), ("any", "all"))],
    "break/continue": [
        break_continue.ReplaceBreakWithContinue(),
        break_continue.ReplaceContinueWithBreak(),
    ],
    DELETION: [_Delete()],
}
OPERATORS = [(kind, operator) for kind, operators in KINDS.items() for operator in operators]


def _lineage(node: NodeOrLeaf) -> Iterator[NodeOrLeaf]:
    while node.parent is not None:
        yield node
        node = node.parent


def _in_annotation(node: NodeOrLeaf) -> bool:
    return any(
        part.get_previous_sibling() == "->"
        or (part.parent.type in ("tfpdef", "annassign") and part.get_previous_sibling() == ":")
        for part in _lineage(node)
    )


def _statement(node: NodeOrLeaf) -> NodeOrLeaf:
    """Return the simple statement, or the part of a compound one's header, that holds a node."""
    holders = ("simple_stmt", "if_stmt", "while_stmt", "for_stmt", "with_stmt", "try_stmt")
    holders += ("funcdef", "classdef", "decorator", "file_input")
    return next(part for part in _lineage(node) if part.parent.type in holders)


def defined_on_import(node: NodeOrLeaf) -> frozenset[str]:
    """Return the names that a node helps to define on import. In a function's body, none."""
    if any(part.type == "suite" and part.parent.type == "funcdef" for part in _lineage(node)):
        return frozenset()
    statement = _statement(node)
    if statement.type == "expr_stmt":
        return frozenset(name.value for name in statement.get_defined_names())
    owner = node.search_ancestor("funcdef", "decorated", "classdef")
    if owner is not None and owner.type == "decorated":
        owner = owner.children[-1]
    if owner is not None and owner.name.value == "__init__":
        owner = owner.search_ancestor("classdef")
    return frozenset([owner.name.value if owner else "<module>"])


def sites_of(path: str, source: str) -> list[Site]:
    """Return every site in a file."""
    nodes, lines = list(ast_nodes(parso.parse(source))), source.split("\n")
    variants = defaultdict(list)
    for index, (kind, operator) in enumerate(OPERATORS):
        found = ((node, start) for node in nodes for start, _ in operator.mutation_positions(node))
        for occurrence, (node, start) in enumerate(found):
            # Cosmic Ray takes the stars of `{**a}` for a power.
            unpacks = node == "**" and node.parent.type != "power"
            if not unpacks and not _in_annotation(node):
                variants[start, kind].append((node, (index, occurrence)))
    sites = []
    for ((line, column), kind), ways in sorted(variants.items()):
        node, statement = ways[0][0], _statement(ways[0][0])
        span = range(statement.start_pos[0], statement.end_pos[0] + 1)
        choices = tuple(variant for _, variant in ways)
        text = lines[line - 1]
        sites.append(Site(path, line, column, text, kind, choices, span, defined_on_import(node)))
    return sites


def mutated(source: str, variant: tuple[int, int]) -> str:
    """Return a file's source with one of its sites' variants applied."""
    index, occurrence = variant
    return mutate_code(source, OPERATORS[index][1], occurrence)

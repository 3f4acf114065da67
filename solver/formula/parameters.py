"""Named numbers, each given outright or by a formula of the others."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from numbers import Real

from solver.formula.formula import parse
from solver.formula.names import Names, array_names, objection, spelled
from solver.formula.tokens import names_in
from solver.support import InputError

Definition = float | str


class Parameters(Mapping[str, Definition]):
    """A mapping that cannot change, so that it can be hashed. Mistakes in it show when its `numbers` are asked for."""

    def __init__(self, definitions: Mapping[str, Definition] | None = None) -> None:
        self._definitions = {str(name): _plain(each) for name, each in (definitions or {}).items()}

    @classmethod
    def of(cls, definitions: Mapping[str, Definition] | None) -> "Parameters":
        if definitions is not None and not isinstance(definitions, Mapping):
            raise InputError('must map names to numbers or formulas, such as {"kappa": 400}.', "parameters")
        return definitions if isinstance(definitions, Parameters) else cls(definitions)

    def __getitem__(self, name: str) -> Definition:
        return self._definitions[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._definitions)

    def __len__(self) -> int:
        return len(self._definitions)

    def __hash__(self) -> int:
        return hash(frozenset(self._definitions.items()))

    def __repr__(self) -> str:
        return repr(self._definitions)

    @cached_property
    def numbers(self) -> dict[str, float]:
        """The value of each. A bad name, a bad formula or a circular definition raises `InputError`."""
        written = self._by_spelling()
        uses = {name: [each for each in names_in(str(self[key])) if each in written] for name, key in written.items()}
        try:
            order = list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            circle = [written[name] for name in reversed(error.args[1])]
            cause = f"the definition is circular: {' needs '.join(circle)}. Give one of them a number."
            raise InputError(cause, f"parameters.{circle[0]}") from None
        values = dict.fromkeys(written, 1.0)  # those still to come are listed, for the message about a misspelt one
        for name in order:
            key = f"parameters.{written[name]}"
            value = parse(self[written[name]], 3, key, Names(tuple(values.items()))).value
            if value is None:
                raise InputError("a parameter is one number, so it cannot depend on x, y, z, r or theta.", key)
            values[name] = value
        return {key: values[name] for name, key in written.items()}

    def value(self, name: str) -> float:
        """The value of one, whatever is wrong with those that it does not need."""
        return Parameters({**self.behind([name]), name: self[name]}).numbers[name]

    def behind(self, texts: Iterable[str]) -> dict[str, Definition]:
        """The definitions that these formulas depend on, directly or through others."""
        needed, waiting = set(), [name for text in texts for name in names_in(text)]
        definitions = {spelled(name): each for name, each in self.items()}
        while waiting:
            if (name := waiting.pop()) in definitions and name not in needed:
                needed.add(name)
                waiting += names_in(str(definitions[name]))
        return {name: each for name, each in self.items() if spelled(name) in needed}

    def _by_spelling(self) -> dict[str, str]:
        written: dict[str, str] = {}
        for name, definition in self.items():
            if cause := objection(name):
                raise InputError(cause, f"parameters.{name}")
            if not isinstance(definition, str) and not abs(definition) < float("inf"):
                raise InputError(f"must be a finite number, not {definition}.", f"parameters.{name}")
            if (first := written.setdefault(spelled(name), name)) != name:
                raise InputError(f"the name is taken: it is another spelling of {first}.", f"parameters.{name}")
        return written


NO_PARAMETERS = Parameters()


def names_of(parameters: Mapping[str, Definition] | None, arrays: Iterable[str] = ()) -> Names:
    """What a formula may name: the `parameters`, and the cell `arrays` of a mesh."""
    numbers, cells = Parameters.of(parameters).numbers, array_names(arrays)
    for name in numbers:
        if spelled(name) in cells:
            cause = f"the name {name!r} is taken by a cell array of the mesh. Rename or remove the parameter."
            raise InputError(cause, f"parameters.{name}")
    return Names(tuple((spelled(name), value) for name, value in numbers.items()), tuple(cells.items()))


def _plain(definition: object) -> Definition:
    """NumPy's numbers as Python's, which print and save as numbers."""
    if isinstance(definition, Real) and not isinstance(definition, bool):
        return definition if type(definition) is int else float(definition)
    return str(definition)

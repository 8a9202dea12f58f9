"""Answers as people read them."""

from collections.abc import Hashable

from catalogue.cli.terminal.styles import styled
from catalogue.formats.writing.printable import printable
from catalogue.service.description import Description
from catalogue.service.property_text import property_rows
from catalogue.solvers.answers.answer import Answer, Entry, WeightedAnswer

_MAX_EDGES_LISTED, _MAX_MERS_LISTED = 120, 12


def show_answer(answer: Answer) -> None:
    rows = _details(answer)
    if isinstance(answer, Description):
        rows = _described(answer, rows)
    width = max(12, *(len(name) for name, _ in rows))
    lines = [styled(f"  {name:<{width}} ", "dim") + printable(value) for name, value in rows]
    print("\n".join([_headline(answer), *lines]), end="\n\n", flush=True)


def _headline(answer: Answer) -> str:
    if isinstance(answer, WeightedAnswer):
        change = styled(f"weight {answer.input_weight:.12g} -> {answer.weight:.12g}", "bold")
        change += f" ({answer.edges} -> {_counted(answer.mer_edges, 'edge')})"
        proved = "least weight, proved" if answer.weight_certified else None
        bound = f"{answer.weight_lower_bound:.12g}"
    else:
        before, after = _counted(answer.edges, "edge"), _counted(answer.mer_edges, "edge")
        change = styled(f"{before} -> {after}", "bold")
        proved = "certified minimum" if answer.certified else None
        bound = f"{answer.lower_bound}, gap {answer.mer_edges - answer.lower_bound}"
    is_solved = not isinstance(answer, Entry) or answer.orbit is not None
    standing = proved or f"{'best known' if is_solved else 'not solved'}; lower bound {bound}"
    colour = "green" if proved else "yellow"
    return f"{_counted(answer.qubits, 'qubit')}: {change}, {styled(standing, 'bold', colour)}"


def _details(answer: Answer) -> list[tuple[str, str]]:
    entry = answer if isinstance(answer, Entry) else None
    rows = [("label", entry.label)] if entry and entry.label else []
    if entry and entry.orbit_key:
        rows.append(("orbit key", entry.orbit_key))
    weighted = answer if isinstance(answer, WeightedAnswer) else None
    title = "same orbit" if entry and entry.orbit is None else "best graph"
    rows += [
        ("input", answer.input),
        ("MER" if answer.certified and not weighted else title, answer.mer),
    ]
    if answer.local_cliffords is not None:
        words = (f"{v}: {' '.join(word)}" for v, word in enumerate(answer.local_cliffords) if word)
        rows.insert(-1, ("your state", f"the input's, then {'; '.join(words) or 'no gates'}"))
    named = answer.vertex_names is not None
    if answer.vertex_names is not None:
        rows.append(("vertex order", " ".join(map(_name, answer.vertex_names))))
    if answer.mer_edges and (named or answer.mer_edges <= _MAX_EDGES_LISTED):
        edges = (f"{_name(u)}-{_name(v)}" for u, v in answer.mer_edge_list())
        rows.append(("its edges", " ".join(edges)))
    steps = " ".join(map(_name, answer.lc_sequence))
    how = "complement at each vertex in turn" + ("" if named else ", counting from 0")
    rows.append(("LC sequence", f"{steps}  ({how})" if steps else "none: the input is that graph"))
    rows.append(("source", _source(answer, entry)))
    if entry and entry.server:
        word = "the lower bound is its word until `mer verify` checks it"
        also = ", and the properties are its word too" * isinstance(entry, Description)
        rows.append(("server", f"{entry.server}: {word}{also}"))
    if entry and entry.provisional:
        rows.append(("orbit", "provisional: the catalogue may not recognise its other members"))
    if entry and entry.orbit is None:
        where = ", in a catalogue that is not read-only" if entry.server else ""
        rows.append(("next", f"look it up without --no-solve{where}"))
    elif not (weighted.weight_certified if weighted else answer.certified):
        way = "--method auto" if answer.method == "sa" and not entry else "a longer --time-limit"
        way += ", up to the server's own," if entry and entry.server else ""
        rows.append(("next", f"{way} may narrow the gap"))
    return rows


def _described(found: Description, details: list[tuple[str, str]]) -> list[tuple[str, str]]:
    rows = [("names", ", ".join(found.names))] if found.names else []
    rows += [row for row in details if row[0] not in ("its edges", "source")]
    rows += property_rows(found) or [("properties", "not stored; leave out --no-solve")]
    shallowest = "shallowest" if found.min_depth is not None else "shallowest known"
    members = (shallowest, found.shallowest), ("bipartite member", found.bipartite)
    rows += [(name, member["graph6"]) for name, member in members if member]
    if found.mers:
        shown = " ".join(mer["graph6"] for mer in found.mers[:_MAX_MERS_LISTED])
        rest = " ... (--json has all)" if len(found.mers) > _MAX_MERS_LISTED else ""
        rows.append(("all MERs", shown + rest))
    return rows


def _source(answer: Answer, entry: Entry | None) -> str:
    if entry and entry.orbit is None:
        return "not in the catalogue"
    where = "the catalogue" if entry and entry.cached else f"solved in {answer.seconds:.3f} s"
    evidence = answer.weight_evidence if isinstance(answer, WeightedAnswer) else answer.evidence
    return f"{where}; method: {answer.method}; lower bound: {evidence}"


def _name(vertex: Hashable) -> str:
    text = str(vertex)
    ambiguous = "-" in text or (" " in text and not text.startswith("("))
    return f'"{text}"' if ambiguous else text


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"

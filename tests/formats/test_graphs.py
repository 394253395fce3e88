import networkx
import pytest
from sage.rings.rational_field import QQ

from sagerel import TooLargeError, read_probabilities, read_system

EDGES = [("s", "a", 0.5), ("s", "b", 0.25), ("a", "b", 0.5), ("a", "t", 0.75), ("b", "t", 0.5)]
# By conditioning on the middle edge.
BRIDGE = 0.5 * (1 - 0.5 * 0.75) * (1 - 0.25 * 0.5) + 0.5 * (1 - (1 - 0.375) * (1 - 0.125))
GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{}</graphml>'


@pytest.fixture
def file(tmp_path):
    def write(text, name):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def graphml(body, keys="", direction="undirected"):
    nodes = '<node id="1"/><node id="2"/>'
    return GRAPHML.format(f'{keys}<graph edgedefault="{direction}">{nodes}{body}</graph>')


@pytest.mark.parametrize(
    ("write", "name"),
    [
        (networkx.write_graphml, "bridge.graphml"),
        (networkx.write_graphml, "bridge.xml"),
        (networkx.write_gml, "bridge.gml"),
        (networkx.write_gml, "bridge"),
        (networkx.write_edgelist, "bridge.edgelist"),
        (networkx.write_weighted_edgelist, "bridge.txt"),
    ],
)
def test_what_networkx_writes(tmp_path, write, name):
    graph = networkx.Graph()
    graph.add_weighted_edges_from(EDGES)
    write(graph, str(tmp_path / name))
    N = read_system(tmp_path / name, terminals=["s", "t"])
    assert N.reliability(N.probabilities("weight")) == BRIDGE


def test_nodes_that_are_tuples(tmp_path):
    networkx.write_edgelist(networkx.grid_2d_graph(2, 2), str(tmp_path / "grid.edges"))
    N = read_system(tmp_path / "grid.edges", terminals=[(0, 0), (1, 1)])
    assert N.reliability(QQ("1/2")) == QQ("7/16")


def test_a_sheet_of_edges(file):
    N = read_system(file("Links\nFrom;To;p\nNew York;2;1/2\n2;New York;1/3\n", "links.csv"))
    assert N.reliability(N.probabilities("p")) == QQ("2/3")


def test_direction_and_failing_nodes(file):
    path = file("# a ring\n1 2\n2,3 # second\n\n3\t1\n", "ring.edges")
    half = QQ("1/2")
    assert read_system(path).reliability(half) == half
    assert read_system(path, terminals=[1, 3]).reliability(half) == QQ("5/8")
    assert read_system(path, terminals=[1, 3], directed=True).reliability(half) == QQ("1/4")
    assert read_system(path, terminals=[1, 3], failing="nodes").reliability(half) == QQ("1/4")


def test_graphml_defaults_parallel_edges_and_numbered_nodes(file):
    keys = '<key id="k" for="edge" attr.name="p" attr.type="double"><default>0.5</default></key>'
    body = (
        '<edge source="1" target="2"/><edge source="2" target="1"><data key="k">0.75</data></edge>'
    )
    N = read_system(file(graphml(body, keys), "two.graphml"), terminals=[1, 2])
    assert N.reliability(N.probabilities("p")) == 0.875


def test_gml_falls_back_on_ids_where_labels_repeat(file):
    text = 'graph [ node [id 1 label "x"] node [id 2 label "x"] edge [source 1 target 2] ]'
    assert read_system(file(text, "x.gml")).components() == ((1, 2),)


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("a b\nc\n", "g.edges", "line 2: 'c' is not two nodes"),
        ("a b 0.5 7\n", "g.edges", "line 1: .* is not two nodes"),
        ("source target\na b\n", "g.edges", "line 1: .* is not two nodes"),
        ("a b c\n", "g.edges", "'c' is neither a number nor a dict"),
        ("a b {'p': abs(1)}\n", "g.edges", "neither a number nor a dict"),
        ("# nothing\n", "g.edges", "no nodes"),
        ("source,target\na,\n", "g.csv", "line 2: .*lacks an end"),
        ("graph [ node [id 1] edge [source 1 target 2] ]", "g.gml", "not GML: .*undefined"),
        ("graph [ node 3 ]", "g.gml", "not GML"),
        (graphml('<edge source="1" target="3"/>'), "g.graphml", "node '3', which is undefined"),
        (graphml('<edge id="e" source="1" target="2"/>' * 2), "g.graphml", "defined twice"),
        (graphml('<node id="3"><graph/></node>'), "g.graphml", "nested <graph>"),
        (graphml("<hyperedge/>"), "g.graphml", "hyperedge"),
        (graphml("", direction="directed"), "g.graphml", "needs terminals"),
        ('<!DOCTYPE g [<!ENTITY e "1">]>' + graphml(""), "g.graphml", "entity 'e' is refused"),
    ],
)
def test_bad_graphs_are_refused_by_cause(file, text, name, message):
    with pytest.raises(ValueError, match=f"{name}.*{message}"):
        read_system(file(text, name))


def test_an_unknown_header_is_not_taken_for_an_edge(file):
    with pytest.raises(ValueError, match="needs the columns source and target"):
        read_system(file("here,there\n1,2\n", "g.csv"), terminals=[1, 2])


def test_gml_has_a_limit_of_depth(file):
    with pytest.raises(TooLargeError, match="nested 100 deep"):
        read_system(file("graph [" + "a [" * 2000 + "]" * 2001, "deep.gml"))


def test_a_sheet_of_edges_gives_the_probabilities_of_another_file(tmp_path):
    (tmp_path / "line.edgelist").write_text("s a\na t\n")
    (tmp_path / "p.csv").write_text("id;from;to;q\n1;a;s;1/2\n2;a;t;1/3\n")
    line = read_system(tmp_path / "line.edgelist")
    assert 3 * line.reliability(read_probabilities(tmp_path / "p.csv", system=line)) == 1

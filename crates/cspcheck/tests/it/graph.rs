use crate::support::{ENDLESS, Folder, Ran, example, run};
use std::process::Command;

const CHAIN: &str = "\
channel put, mid, get, i
Left = put -> mid -> Left
Right = mid -> get -> Right
Chain = (Left [| {mid} |] Right) \\ {mid}
";

fn graph(script: &str, words: &[&str]) -> Ran {
    run(script, &[&["graph", "s.csp"], words].concat())
}

/// The text of a picture, which must have nothing else that a script could put there.
fn texts(svg: &str) -> Vec<String> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(svg, options).unwrap();
    assert!(!document.descendants().any(|node| node.has_tag_name("script")));
    let texts = document.descendants().filter(|node| node.is_text());
    texts.map(|node| node.text().unwrap().trim().to_owned()).collect()
}

fn graphviz(dot: &str) -> Vec<String> {
    let folder = Folder::new().with("g.dot", dot);
    let drawn = Command::new("dot").arg("-Tsvg").arg(folder.path("g.dot")).output();
    let drawn = Ran::from(drawn.expect("Graphviz is installed"));
    assert_eq!(drawn.exits(0).err, "");
    texts(&drawn.out)
}

#[test]
fn states_and_hidden_events_have_their_names() {
    let dot = graph(CHAIN, &["Chain"]);
    dot.exits(0)
        .prints(r#"0 [label="0\nLeft\nRight", penwidth=3]"#)
        .prints(r#"1 -> 2 [label="[mid]", style=dashed]"#);
    for texts in [graphviz(&dot.out), texts(&graph(CHAIN, &["Chain", "--format", "svg"]).out)] {
        assert!(
            ["in Left", "[mid]", "get"].iter().all(|it| texts.contains(&it.to_string())),
            "{texts:?}"
        );
    }
}

#[test]
fn aut_is_exact() {
    let aut =
        |words: &[&str]| graph(CHAIN, &[words, &["--format", "aut"]].concat()).exits(0).out.clone();
    let plain =
        "des (0,5,4)\n(0,\"put\",1)\n(1,\"i\",2)\n(2,\"put\",3)\n(2,\"get\",0)\n(3,\"get\",1)\n";
    assert_eq!(aut(&["Chain"]), plain);
    let least = "des (0,4,3)\n(0,\"put\",1)\n(1,\"put\",2)\n(1,\"get\",0)\n(2,\"get\",1)\n";
    assert_eq!(aut(&["Chain", "--minimise"]), least);
    assert_eq!(aut(&["Chain", "--normalise"]), least);
    assert_eq!(aut(&["i -> STOP"]), "des (0,1,2)\n(0,\"i (visible)\",1)\n");
}

#[test]
fn a_normal_form_says_what_may_be_refused() {
    let dot = graph(CHAIN, &["put -> DIV |~| get -> STOP", "--normalise"]);
    graphviz(&dot.exits(0).prints(r"0\noffers {put}\nor {get}").prints("1: diverges").out);
}

#[test]
fn text_from_a_script_stays_text() {
    let hostile = r#""<script>\"]]>&lt;\\N""#;
    let script =
        format!("S = {hostile}\nchannel c : {{S, \"\u{1b}[2J\"}}\nP(s) = c?x -> c!s -> P(s)");
    let process = format!("P({hostile})");
    let outputs = ["dot", "svg", "aut"]
        .map(|it| graph(&script, &[&process, "--format", it]).exits(0).out.clone());
    assert!(outputs.iter().all(|output| !output.contains('\u{1b}')));
    for texts in [graphviz(&outputs[0]), texts(&outputs[1])] {
        assert!(texts.contains(&format!("c.{hostile}")), "{texts:?}");
    }
    assert!(
        outputs[2].lines().skip(1).all(|line| line.matches('"').count() == 2),
        "{}",
        outputs[2]
    );
}

#[test]
fn a_graph_that_is_too_large_gets_advice() {
    graph(ENDLESS, &["Count(0)", "--format", "svg"])
        .exits(2)
        .complains("over 60 states")
        .complains("--format dot");
    graph(ENDLESS, &["Count(0)"]).exits(2).complains("over 10,000 states").complains("--minimise");
    graph(ENDLESS, &["Count(0)", "--format", "aut", "--max-states", "100"])
        .exits(3)
        .complains("100 states");
    let dense = "channel c : {0..19}\nP(n) = c?x -> P(x) [] n < 0 & STOP";
    graph(dense, &["P(0)", "--format", "svg"]).exits(2).complains("over 200 arrows");
    graph(dense, &["P(0)", "--format", "svg", "--minimise"]).exits(0).prints("<svg");
}

#[test]
fn a_file_is_written_whole_or_not_at_all() {
    let folder = Folder::new().with("s.csp", example("philosophers.csp")).with("g.aut", "earlier");
    let read = |name| std::fs::read_to_string(folder.path(name)).unwrap();
    folder.run(&["graph", "s.csp", "N", "-o", "g.aut"]).exits(2).complains("`N` is not a process");
    assert_eq!(read("g.aut"), "earlier");
    folder.run(&["graph", "s.csp", "STOP", "-o", "no/g.aut"]).exits(2).complains("cannot write");
    folder.run(&["graph", "s.csp", "STOP", "-o", "g.aut"]).exits(0);
    assert_eq!(read("g.aut"), "des (0,0,1)\n");
    folder.run(&["graph", "s.csp", "STOP", "-o", "g.svg"]).exits(0);
    assert!(texts(&read("g.svg")).contains(&"0: STOP".to_owned()));
}

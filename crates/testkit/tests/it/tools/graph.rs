use super::{checker, every_refinement, load, pair, require};
use cspcheck_driver::graph::{Form, Request};
use cspcheck_driver::{Checker, Verdict};
use cspcheck_testkit::generate::{self, Family};
use cspcheck_testkit::model::Case;
use cspcheck_testkit::{random, reference};
use std::fmt::Write;
use std::process::Command;

const FORMS: [Form; 3] = [Form::Plain, Form::Minimised, Form::Normalised];

#[test]
fn every_form_of_export_is_equivalent_to_its_process() {
    for (family, cases) in [(Family::Operators, 100), (Family::Compressions, 20)] {
        random::run(family, cases, |case, _| round_trip(case));
    }
}

#[test]
fn any_small_graph_can_be_drawn() {
    random::run(Family::Operators, 40, |case, _| {
        let Some(sides) = pair(case) else { return Ok(()) };
        let (case, names) = every_refinement(case, &sides);
        let mut checker = checker(&load(&case.to_string(), &names), &case);
        for form in FORMS {
            let mut request = Request::default();
            (request.form, request.named, request.most_states) = (form, true, Some(60));
            let Some(graph) = checker.graph(1, request).unwrap() else { continue };
            let mut picture = Vec::new();
            cspcheck_report::graph::svg(&mut picture, &graph).unwrap();
            let picture = String::from_utf8(picture).unwrap();
            let whole = picture.matches("<rect").count() == graph.states.len();
            require(whole && !picture.contains("NaN"), || picture)?;
        }
        Ok(())
    });
}

#[test]
#[ignore = "builds merc, which takes minutes"]
fn merc_agrees_on_200_pairs_that_do_not_terminate() {
    let folder = tempfile::tempdir().unwrap();
    let (mut paths, mut expected) = (Vec::new(), Vec::new());
    let cases = (0..).map(|seed| generate::case(Family::Operators, seed));
    for case in cases.filter(|case| reference::checks(case).is_ok()) {
        let (case, names) = every_refinement(&case, &pair(&case).unwrap());
        let mut checker = checker(&load(&case.to_string(), &names), &case);
        let files = FORMS.map(|form| [0, 1].map(|side| export(&mut checker, side, form)));
        if files[0].iter().any(|file| file.contains('✓')) {
            continue;
        }
        let verdicts = [0, 2, 4].map(|at| matches!(checker.check(at).verdict, Verdict::Pass));
        for file in files.iter().flatten() {
            paths.push(folder.path().join(format!("{}.aut", paths.len())));
            std::fs::write(paths.last().unwrap(), file).unwrap();
        }
        expected.push((verdicts, case));
        if expected.len() == 200 {
            break;
        }
    }
    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/merc/Cargo.toml");
    let mut merc = Command::new(env!("CARGO"));
    let ran = merc
        .args(["run", "--quiet", "--manifest-path", manifest, "--"])
        .args(paths)
        .output()
        .unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    let answers = String::from_utf8(ran.stdout).unwrap();
    let answers: Vec<_> = answers.lines().collect();
    assert_eq!(answers.len(), 200 * FORMS.len());
    for ((verdicts, case), answers) in expected.iter().zip(answers.chunks(FORMS.len())) {
        let ours = verdicts.map(|holds| holds.to_string()).join(" ");
        assert_eq!(answers, [&ours; FORMS.len()], "\n{case}");
    }
    let passes = [0, 1, 2].map(|model| expected.iter().filter(|it| it.0[model]).count());
    println!("passes in T, F and FD: {passes:?}");
    assert!(passes.iter().all(|passes| (20..180).contains(passes)));
}

fn round_trip(case: &Case) -> Result<(), String> {
    let Some(sides) = pair(case) else { return Ok(()) };
    let (case, names) = every_refinement(case, &sides);
    let mut text =
        case.to_string().replace("Events", "diff(Events, {unseen})") + "channel unseen\n";
    let mut exporting = checker(&load(&text, &names), &case);
    for form in FORMS {
        let copy = as_cspm(&export(&mut exporting, 1, form), &format!("{form:?}"), &mut text);
        for model in ["F", "FD"] {
            writeln!(text, "assert {copy} [{model}= {0}\nassert {0} [{model}= {copy}", names[1])
                .unwrap();
        }
    }
    let script = load(&text, &[]);
    let mut checking = checker(&script, &case);
    (case.assertions.len()..script.assertions().len()).try_for_each(|position| {
        let holds = matches!(checking.check(position).verdict, Verdict::Pass);
        require(holds, || format!("`{}` fails in\n{text}", script.assertion(position).text))
    })
}

fn export(checker: &mut Checker, expression: usize, form: Form) -> String {
    let mut request = Request::default();
    request.form = form;
    let (graph, mut file) = (checker.graph(expression, request).unwrap().unwrap(), Vec::new());
    cspcheck_report::graph::aut(&mut file, &graph).unwrap();
    String::from_utf8(file).unwrap()
}

/// Appends a definition for each state of an Aldebaran file, and returns the whole process.
fn as_cspm(file: &str, name: &str, text: &mut String) -> String {
    let fields = |line: &'_ str| -> Vec<String> {
        let inner = line.trim_start_matches("des ").trim_matches(['(', ')']);
        inner.split(',').map(|field| field.trim_matches('"').to_owned()).collect()
    };
    let header = fields(file.lines().next().unwrap());
    assert_eq!(header[1].parse(), Ok(file.lines().count() - 1));
    let mut bodies = vec!["STOP".to_owned(); header[2].parse().unwrap()];
    for step in file.lines().skip(1).map(fields) {
        bodies[step[0].parse::<usize>().unwrap()] += &match &*step[1] {
            "✓" => " [] SKIP".to_owned(),
            "i" => format!(" [] unseen -> {name}{}", step[2]),
            event => format!(" [] {event} -> {name}{}", step[2]),
        };
    }
    bodies
        .iter()
        .enumerate()
        .for_each(|(state, body)| writeln!(text, "{name}{state} = {body}").unwrap());
    format!("({name}{} \\ {{unseen}})", header[0])
}

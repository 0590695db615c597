//! The pages of `--html`, used with mouse and keyboard in a real browser.

mod chromium;

use crate::support::{Folder, example};
use chromium::Chromium;
use serde_json::Value;

/// Opens the page that `cspcheck WORDS` writes. Using it must cause no error and no request.
#[track_caller]
fn visit(folder: &Folder, words: &[&str], using: impl FnOnce(&mut Chromium)) {
    folder.run(&[words, &["--html", "r.html"]].concat());
    let mut page = Chromium::start();
    page.open(&folder.path("r.html"));
    assert_eq!(page.disturbances(), [] as [Value; 0]);
    using(&mut page);
    assert_eq!(page.disturbances(), [] as [Value; 0]);
}

fn script(text: &str) -> Folder {
    Folder::new().with("s.csp", text)
}

#[test]
fn errors_and_requests_would_be_noticed() {
    let folder = Folder::new().with("r.html", "<img src=absent.png><script>absent()</script>");
    let mut page = Chromium::start();
    page.open(&folder.path("r.html"));
    let methods: Vec<_> = page.disturbances().iter().map(|it| it["method"].clone()).collect();
    for method in ["Network.requestWillBeSent", "Runtime.exceptionThrown"] {
        assert!(methods.contains(&method.into()), "{methods:?}");
    }
}

#[test]
fn stepping_shows_every_state_and_its_line() {
    visit(&script(&example("philosophers.csp")), &["s.csp"], |page| {
        assert_eq!(page.text("#position"), "Step 3 of 3");
        assert_eq!(page.texts("#lanes button").len(), 6);
        assert!(page.text("#states").contains("offers take.2.0, refused by Fork(0)"));

        page.press("Home");
        assert_eq!(page.text("#position"), "Step 0 of 3");
        assert!(!page.text("#states").contains("Held") && !page.text("#states").contains("offers"));
        page.press("ArrowRight");
        assert_eq!(page.text("#steps .selected .event"), "take.0.0");
        assert_eq!(page.texts("#states .moved th"), ["Philosopher(0)", "Fork(0)"]);
        assert!(page.text("#states .moved").contains("Held(0, 0)"));
        assert_eq!(page.texts(".line.current .number"), ["19", "25"]);

        page.click("#next");
        assert_eq!(page.text("#position"), "Step 2 of 3");
        page.click("#steps .row:nth-child(4) .event");
        assert_eq!(page.text("#position"), "Step 3 of 3");
        page.press("ArrowUp");
        assert_eq!(page.text("#position"), "Step 2 of 3");
        page.click("#lanes button:last-child");
        assert_eq!(page.text("#states .focused th"), "Fork(2)");
        assert!(page.texts(".keyword").contains(&"channel".to_owned()));
    });
}

#[test]
fn each_kind_of_result_can_be_chosen() {
    let text = "channel a, b, tock
Wait(n) = if n == 0 then Spin else tock -> Wait(n - 1)
Spin = b -> Spin
assert STOP [T= STOP
assert Wait(40) \\ {b} :[divergence free]
assert a -> b -> STOP [] a -> STOP :[deterministic]
assert a -> head(<>) :[deadlock free]
assert STOP [R= STOP";
    visit(&script(text), &["s.csp"], |page| {
        assert_eq!(page.texts(".verdicts b"), ["pass", "fail", "fail", "error", "unknown"]);
        assert_eq!(page.texts("#steps .event"), ["tock ×40", "[b]"]);
        assert!(page.text("#steps").contains("for ever"));
        page.click("#show-hidden");
        assert_eq!(page.texts("#steps .event"), ["tock ×40"]);
        page.click("#fold");
        page.press("ArrowLeft");
        page.press("ArrowLeft");
        assert_eq!(page.text("#position"), "Step 39 of 41");

        page.click(".verdicts button:nth-child(3)");
        assert_eq!(page.texts("#steps .event"), ["a"]);
        page.click("#runs button:last-child");
        assert_eq!(page.texts("#steps .event"), ["a", "b"]);
        page.click(".verdicts .error");
        assert!(page.text("#explanation").contains("Trace: <a>"));
        assert_eq!(page.texts(".line.current .number"), ["7"]);
        page.click(".verdicts .pass");
        assert_eq!(page.texts(".line.current .number"), ["4"]);
        assert!(!page.sees("#diagram"));
    });
}

#[test]
fn a_very_long_run_keeps_its_end_and_its_numbering() {
    let text = "channel up
Count(n) = n < 20500 & up -> Count(n + 1)
assert Count(0) :[deadlock free]";
    visit(&script(text), &["s.csp"], |page| {
        assert_eq!(page.text("#position"), "Step 20,500 of 20,500");
        page.click("#fold");
        page.press("ArrowLeft");
        page.press("ArrowLeft");
        assert_eq!(page.text("#position"), "Step 20,499 of 20,500");
        assert!(page.text("#states").contains("Count(20499)"));
        page.press("Home");
        assert_eq!(page.text("#position"), "Step 500 of 20,500");
        assert!(page.text("#states").contains("Count(500)"));
        assert!(page.text("body").contains("The first 500 steps are left out."));
    });
}

#[test]
fn the_end_of_a_very_long_loop_is_not_shown_as_the_whole_loop() {
    let text = "channel go, up
Count(n) = up -> Count((n + 1) % 20500)
assert go -> Count(0) \\ {up} :[divergence free]";
    visit(&script(text), &["s.csp"], |page| {
        let steps = page.text("#steps");
        assert!(steps.contains("The first 501 steps are left out. The loop starts at step 2."));
        assert!(!steps.contains("And then, for ever"));
    });
}

#[test]
fn a_long_and_wide_run_keeps_the_current_step_in_view() {
    let text = "channel pass : {0..1000}
Node(i, n) = n <= 1000 & pass.n -> (n < 1000 & pass.n + 1 -> Node(i, n + 30))
Ring = || i : {0..29} @ [{pass.n | n <- {0..1000}, n % 30 == i or (n + 29) % 30 == i}]
  if i == 29 then pass.0 -> Node(i, i) else Node(i, i)
assert Ring :[deadlock free]";
    visit(&script(text), &["s.csp"], |page| {
        assert_eq!(page.text("#position"), "Step 1,001 of 1,001");
        assert_eq!((page.texts("#lanes button").len(), page.texts("#states tr").len()), (30, 30));
        page.click("#first");
        for _ in 0..3 {
            page.press("PageDown");
        }
        assert_eq!(page.text("#steps .selected .event"), "pass.29");
        for selector in ["#steps .selected .event", "#lanes .focused", "#steps .selected .state"] {
            assert!(page.sees(selector), "{selector}");
        }
        page.click("#slider");
        assert!(page.text("#position").starts_with("Step 50"));
        assert!(page.sees("#steps .selected .event") && page.texts("#steps .row").len() < 100);
    });
}

#[test]
fn a_cell_of_a_sweep_shows_its_counterexample() {
    let text = "N = 0\nM = 0\nchannel c : {0..9}\nassert c?x:{0..N} -> STOP [T= c.M -> STOP";
    visit(&script(text), &["sweep", "s.csp", "--over", "M=1,2", "--least", "N=0..9"], |page| {
        assert_eq!(page.texts(".answer"), ["M=1: The least N is 1.", "M=2: The least N is 2."]);
        assert_eq!(page.texts(".grid td"), ["fail", "pass", "fail", "fail", "pass"]);
        page.click(".grid tr:last-child td:nth-child(3) button");
        assert!(page.text("#explanation").contains("M=2 N=1"));
        assert_eq!(page.texts("#steps .event"), ["c.2"]);
    });
}

const DESIGNS: &str = "channel a, b, c
N = 0
Loose = a -> STOP |~| b -> STOP
Left = a -> STOP
Twin = a -> STOP [] N > 0 & c -> STOP
Right = b -> STOP
Designs = <Loose, Left, Twin, Right>";

#[test]
fn a_cell_of_a_comparison_shows_its_counterexample() {
    visit(&script(DESIGNS), &["compare", "s.csp"], |page| {
        assert_eq!(page.texts(".hasse text"), ["Loose", "Left", "Twin", "Right"]);
        assert_eq!((page.texts(".hasse rect").len(), page.texts(".hasse .strict").len()), (3, 2));
        page.click(".grid tr:nth-child(5) td:nth-child(3) button");
        assert_eq!(page.text("#explanation h2 code"), "Right [T= Left");
        assert_eq!(page.texts("#steps .event"), ["a"]);
        page.click(".grid tr:nth-child(2) td:nth-child(3) button");
        assert!(page.text("#explanation").contains("This follows from Loose ["));
    });
}

#[test]
fn designs_are_tabled_against_a_specification() {
    let words =
        ["compare", "s.csp", "Left", "Twin", "--against=Loose", "--over=N=0,1", "--model=T"];
    visit(&script(DESIGNS), &words, |page| {
        assert_eq!(page.texts(".grid td"), ["T ✓", "T ✓", "T ✓", "T ✗"]);
        assert!(page.text("#explanation").contains("N=1"));
        assert_eq!(page.texts("#steps .event"), ["c"]);
    });
}

#[test]
fn coverage_leads_to_what_never_happens() {
    let text = "channel work
channel fault
Worker = work -> Worker
Injector = fault -> STOP
assert Worker [| {fault} |] Injector :[deadlock free]";
    visit(&script(text), &["s.csp", "--coverage"], |page| {
        assert_eq!(page.text(".verdicts small"), "never happens: fault; never moves: Injector");
        assert_eq!(page.texts("#coverage button"), ["fault", "Injector"]);
        page.click("#coverage button");
        assert_eq!(page.texts(".line.current .number"), ["2"]);
    });
}

#[test]
fn text_from_a_script_stays_text() {
    const MARKUP: &str = "</script><!--<script><img src=x onerror='f()'>]]>&amp;";
    let name = "<img src=\"x\">\u{1b}[2J.csp";
    let text = format!(
        "-- {MARKUP} \u{1b}[2J \u{202e}
channel say : {{\"{MARKUP}\"}}
P(s) = say.s -> Q(s)
Q(s) = say.s -> STOP
print \"{MARKUP}\"
assert P(\"{MARKUP}\") :[deadlock free]
assert error(\"{MARKUP}\") :[deadlock free]"
    );
    let folder = Folder::new().with(name, text).with("bad.csp", format!("P = Q -- {MARKUP}"));
    visit(&folder, &[name, "bad.csp"], |page| {
        for selector in [".verdicts", "#explanation", "#lanes", "#steps", "#lines", "details[open]"]
        {
            assert!(page.text(selector).contains("</script><!--<script><img"), "{selector}");
        }
        assert!(page.text("#files").contains("<img src=\"x\">\\u{1b}"));
        page.click(".verdicts .error");
        assert!(page.text("#explanation p").contains(MARKUP));
        assert_eq!((page.texts("img").len(), page.texts("script").len()), (0, 2));
        assert!(!page.text("body").contains(['\u{1b}', '\u{202e}']));
    });
}

use super::*;
use cspcheck_sema::index::Target;
use cspcheck_syntax::FileId;

const SCRIPT: &str = "-- The size.\nN :: Int\nN = 1\nmodule M(p)\nsecret = p\nexports\n\
                      f(x) = let y = x within y + secret\nendmodule\ninstance I = M(N)\nz = I::f(2)";

fn offset(text: &str) -> u32 {
    SCRIPT.find(text).unwrap() as u32
}

#[test]
fn a_member_of_an_instance_leads_to_its_module() {
    let index = check(SCRIPT, &[]).index;
    let declared = |text| {
        let reference = index.reference_at(FileId::new(0), offset(text)).unwrap();
        let Target::Binding(binding) = reference.target else { panic!() };
        &index.bindings[binding]
    };
    assert_eq!(declared("f(2)").span.start, offset("f(x)"));
    assert_eq!(declared("N)").span.start, offset("N = 1"));
    assert_eq!(declared("N)").doc.as_deref(), Some("The size."));
}

#[test]
fn scopes_and_the_outline_follow_the_text() {
    let index = check(SCRIPT, &[]).index;
    let names = |ids: Vec<_>| {
        let name = |id: cspcheck_sema::index::BindingId| index.bindings[id].name.as_str();
        ids.into_iter().map(name).collect::<Vec<_>>().join(" ")
    };
    let file = FileId::new(0);
    assert_eq!(names(index.visible_at(file, offset("y + "))), "y x f p secret M I N z");
    assert_eq!(names(index.visible_at(file, offset("I::f"))), "M I N z");
    assert_eq!(names(index.outline(file)), "N M p secret f I z");
}

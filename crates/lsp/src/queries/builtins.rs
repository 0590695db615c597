//! What an editor says of the predefined names.

use cspcheck_driver::{LoadOptions, Script};
use cspcheck_sema::builtin::{Availability, Builtin};
use cspcheck_sema::index::TOP_LEVEL;
use std::path::Path;
use std::sync::LazyLock;

/// As the type checker gives it for a script that names every built-in.
pub fn type_of(builtin: Builtin) -> Option<&'static str> {
    static TYPES: LazyLock<Vec<Option<String>>> = LazyLock::new(|| {
        let mut text = String::from("channel tock\n");
        for builtin in Builtin::ALL {
            let name = builtin.name();
            match builtin.availability() {
                Availability::Transparent => text += &format!("transparent {name}\n"),
                Availability::External => text += &format!("external {name}\n"),
                Availability::Prelude | Availability::Timed => {}
            }
            text += &format!("Timed {{\n{name}' = {name}\n}}\n");
        }
        let script = Script::from_text(Path::new("builtins"), &text, &LoadOptions::default());
        let analysis = script.analysis();
        let members = &analysis.index.namespaces[TOP_LEVEL].members;
        let type_of = |builtin: &Builtin| {
            let binding =
                &analysis.index.bindings[*members.get(&format!("{}'", builtin.name()))?];
            analysis.types.of_symbol(&analysis.program, binding.symbol?)
        };
        Builtin::ALL.iter().map(type_of).collect()
    });
    TYPES[builtin as usize].as_deref()
}

/// The names of the parameters, separated by commas, and a description that uses them.
pub fn manual(builtin: Builtin) -> (&'static str, &'static str) {
    use Builtin::*;
    match builtin {
        Bool => ("", "The set of `false` and `true`."),
        Int => ("", "The set of all integers."),
        Char => ("", "The set of all characters."),
        Events => ("", "Every event of every channel."),
        Proc => ("", "The processes, as the type of a datatype's field."),
        True => ("", "The same as `true`."),
        False => ("", "The same as `false`."),
        Union => ("A, B", "The members of either set."),
        Inter => ("A, B", "The members of both sets."),
        Diff => ("A, B", "The members of `A` that are not in `B`."),
        BigUnion => ("sets", "The members of any of the sets."),
        BigInter => ("sets", "The members of all of the sets."),
        Member => ("x, A", "Whether `x` is in `A`."),
        Card => ("A", "The number of members of `A`."),
        Empty => ("A", "Whether `A` has no members."),
        ToSet => ("s", "The elements of `s`, as a set."),
        ToSeq => ("A", "The members of `A`, as a sequence."),
        PowerSet => ("A", "Every subset of `A`."),
        Sequences => ("A", "Every finite sequence over `A`."),
        Length => ("s", "The number of elements of `s`."),
        Null => ("s", "Whether `s` is empty."),
        Head => ("s", "The first element of `s`, which must not be empty."),
        Tail => ("s", "All but the first element of `s`, which must not be empty."),
        Concat => ("sequences", "The sequences, one after another."),
        Elem => ("x, s", "Whether `x` occurs in `s`."),
        EmptyMap => ("", "The map with no keys."),
        MapFromList => ("pairs", "The map of these keys and values. Of equal keys, the last wins."),
        MapToList => ("map", "The keys and values, in order of key."),
        MapLookup => ("map, key", "The value at `key`, which must be present."),
        MapMember => ("map, key", "Whether `key` is present."),
        MapDelete => ("map, key", "The map without `key`."),
        MapUpdate => ("map, key, value", "The map with `value` at `key`."),
        MapUpdateMultiple => ("map, pairs", "The map with each of these keys and values."),
        Maps => ("keys, values", "Every map from some of `keys` to `values`."),
        Productions => ("c", "Every complete value that begins with `c`."),
        Extensions => ("c", "Everything that would complete `c`."),
        Error => ("message", "Stops evaluation with this message."),
        Show => ("x", "`x` as a string."),
        Stop => ("", "Does nothing."),
        Skip => ("", "Terminates."),
        Div => ("", "Diverges: it takes internal steps for ever."),
        Run => ("A", "Always offers every event of `A`."),
        Chaos => ("A", "May perform or refuse any event of `A`, and never diverges."),
        Buffer => ("capacity, pairs", "A queue that outputs the partner of each input event."),
        WeakBuffer => ("capacity, overflow, pairs", "A buffer with an event for overflow."),
        SignalBuffer => ("capacity, full, empty, pairs", "A buffer that signals full and empty."),
        Wait => ("n", "Terminates after `n` tocks."),
        TimedPriority => ("P", "`P`, where `tock` waits for internal steps and termination."),
        Normal => ("P", "Compresses `P` to its normal form, which has one state for each trace."),
        Lazynorm => ("P", "The normal form of `P`, built as far as it is needed."),
        Sbisim => ("P", "Compresses `P` by strong bisimulation."),
        Dbisim => ("P", "Compresses `P` by delay bisimulation."),
        Wbisim => ("P", "Compresses `P` by weak bisimulation."),
        TauLoopFactor => ("P", "Merges the states of `P` that lie on a cycle of internal steps."),
        Diamond => ("P", "Compresses `P` by removing its internal steps."),
        Explicate => ("P", "Stores `P` as an explicit graph."),
        Lazyenumerate => ("P", "Stores `P` as an explicit graph, as far as it is needed."),
        ModelCompress => ("P", "A compression of FDR2, which FDR4 no longer has."),
        Chase | ChaseNocache => ("P", "Takes any internal step of `P` at once. Changes meaning."),
        Deter => ("P", "A deterministic refinement of `P`."),
        Loop => ("P", "Runs `P` again whenever it terminates."),
        Prioritise | PrioritiseNocache => {
            ("P, levels", "Blocks an event while `P` offers one of an earlier level.")
        }
        Prioritisepo => (
            "P, events, order, top",
            "Prioritises `events` by the (higher, lower) pairs of `order`.",
        ),
        TraceWatchdog => ("P, A, alarm", "Does `alarm` after an event of `A` that `P` forbids."),
        FailureWatchdog => {
            ("P, A, alarm", "A trace watchdog that also deadlocks on a refusal that `P` forbids.")
        }
        Transpose => ("R", "The relation with each pair reversed."),
        RelationalImage => ("R", "The function from a value to all that `R` relates it to."),
        RelationalInverseImage => ("R", "The function from a value to all that `R` relates to it."),
        Mtransclose => ("R, A", "Pairs members of `A` with their representatives under `R`."),
    }
}

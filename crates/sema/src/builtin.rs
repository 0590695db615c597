//! The predefined names.

/// How a built-in comes into scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Availability {
    Prelude,
    Timed,
    Transparent,
    External,
}

macro_rules! builtins {
    ($($availability:ident { $($variant:ident = $name:literal,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Builtin {
            $($($variant,)*)*
        }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$($(Builtin::$variant,)*)*];

            pub fn name(self) -> &'static str {
                match self {
                    $($(Builtin::$variant => $name,)*)*
                }
            }

            pub fn availability(self) -> Availability {
                match self {
                    $($(Builtin::$variant => Availability::$availability,)*)*
                }
            }
        }
    };
}

builtins! {
    Prelude {
        Bool = "Bool",
        Int = "Int",
        Char = "Char",
        Events = "Events",
        Proc = "Proc",
        True = "True",
        False = "False",
        Union = "union",
        Inter = "inter",
        Diff = "diff",
        BigUnion = "Union",
        BigInter = "Inter",
        Member = "member",
        Card = "card",
        Empty = "empty",
        ToSet = "set",
        ToSeq = "seq",
        PowerSet = "Set",
        Sequences = "Seq",
        Length = "length",
        Null = "null",
        Head = "head",
        Tail = "tail",
        Concat = "concat",
        Elem = "elem",
        EmptyMap = "emptyMap",
        MapFromList = "mapFromList",
        MapToList = "mapToList",
        MapLookup = "mapLookup",
        MapMember = "mapMember",
        MapDelete = "mapDelete",
        MapUpdate = "mapUpdate",
        MapUpdateMultiple = "mapUpdateMultiple",
        Maps = "Map",
        Productions = "productions",
        Extensions = "extensions",
        Error = "error",
        Show = "show",
        Stop = "STOP",
        Skip = "SKIP",
        Div = "DIV",
        Run = "RUN",
        Chaos = "CHAOS",
        Buffer = "BUFFER",
        WeakBuffer = "WEAK_BUFFER",
        SignalBuffer = "SIGNAL_BUFFER",
    }
    Timed {
        Wait = "WAIT",
        TimedPriority = "timed_priority",
    }
    Transparent {
        Normal = "normal",
        Lazynorm = "lazynorm",
        Sbisim = "sbisim",
        Dbisim = "dbisim",
        Wbisim = "wbisim",
        TauLoopFactor = "tau_loop_factor",
        Diamond = "diamond",
        Explicate = "explicate",
        Lazyenumerate = "lazyenumerate",
        ModelCompress = "model_compress",
    }
    External {
        Chase = "chase",
        ChaseNocache = "chase_nocache",
        Deter = "deter",
        Loop = "loop",
        Prioritise = "prioritise",
        PrioritiseNocache = "prioritise_nocache",
        Prioritisepo = "prioritisepo",
        TraceWatchdog = "trace_watchdog",
        FailureWatchdog = "failure_watchdog",
        Transpose = "transpose",
        RelationalImage = "relational_image",
        RelationalInverseImage = "relational_inverse_image",
        Mtransclose = "mtransclose",
    }
}

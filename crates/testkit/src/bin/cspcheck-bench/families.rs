//! The models in `bench/`. Each has the same state graph in CSPm and in Promela.

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Size {
    Small,
    Medium,
    Large,
}

#[derive(Clone, Copy)]
pub struct Family {
    pub name: &'static str,
    /// `N` and the exact number of states, for each [`Size`].
    pub sizes: [(u32, u64); 3],
    /// SPIN's fastest exhaustive search is depth first to this bound, or else breadth first.
    pub spin_depth: Option<u32>,
}

pub const FAMILIES: [Family; 5] = [
    Family {
        name: "phils",
        sizes: [(9, 46_764), (13, 5_564_523), (15, 60_699_636)],
        spin_depth: None,
    },
    Family {
        name: "buffers",
        sizes: [(10, 59_049), (14, 4_782_969), (17, 129_140_163)],
        spin_depth: None,
    },
    Family {
        name: "pegs",
        sizes: [(5, 27_595), (7, 6_661_752), (8, 102_581_420)],
        spin_depth: Some(100),
    },
    Family {
        name: "milner",
        sizes: [(11, 33_792), (17, 3_342_336), (21, 66_060_288)],
        spin_depth: None,
    },
    Family {
        name: "hanoi",
        sizes: [(10, 59_049), (14, 4_782_969), (17, 129_140_163)],
        spin_depth: Some(1_000_000),
    },
];

/// An instance that is too large to search state by state.
pub struct Reduction {
    pub family: &'static str,
    pub constants: &'static [&'static str],
    pub verdict: &'static str,
}

pub const REDUCTIONS: [Reduction; 4] = [
    Reduction { family: "phils", constants: &["N=50"], verdict: "pass" },
    Reduction { family: "phils", constants: &["N=50", "LEFT_HANDER=50"], verdict: "fail" },
    Reduction { family: "milner", constants: &["N=100"], verdict: "pass" },
    Reduction { family: "buffers", constants: &["N=18"], verdict: "pass" },
];

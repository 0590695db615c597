//! The thresholds at which the engine changes strategy. None of them can change a verdict.

/// Work is counted in transitions derived.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The work spent on tabulating a component before a search begins.
    pub eager_work: u64,
    /// A parallel composition under a shape-changing operator is compiled if interpreting it costs
    /// more than this.
    pub interpreted_work: u64,
    /// One synchronisation may yield this many rules before its operands become nested networks.
    pub most_rules: usize,
    /// A network with at most this many effects, or twice as many rules, finds the enabled ones with
    /// bit sets.
    pub dense_rules: usize,
    /// The spare bits of a field whose table is still growing.
    pub spare_bits: u32,
    /// A search that stays below this many transitions needs no further preparation.
    pub small_search: u64,
    /// The states of the largest subsystem that reduction builds.
    pub subsystem_states: usize,
    /// A narrower level is expanded on one thread.
    pub parallel_level: usize,
    /// Past levels are kept, for tracing a failure, while they take less than this.
    pub kept_bytes: usize,
    /// Keys with more bits are stored whole.
    pub quotient_bits: u32,
    /// Whether to use the vector instructions that the processor reports.
    pub vectors: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        Tuning {
            eager_work: 30_000,
            interpreted_work: 2_000,
            most_rules: 200_000,
            dense_rules: 1024,
            spare_bits: 3,
            small_search: 80_000,
            subsystem_states: 30_000,
            parallel_level: 1024,
            kept_bytes: 96 << 20,
            quotient_bits: 78,
            vectors: true,
        }
    }
}

impl Tuning {
    /// The work spent on finishing a table once a search has proved large.
    pub fn further_work(&self) -> u64 {
        20 * self.eager_work
    }

    /// The transitions past which a search is worth reducing.
    pub fn plain_search(&self) -> u64 {
        25 * self.small_search
    }

    /// Shrinks thresholds at random, so that tiny processes take the paths meant for huge ones.
    pub fn from_seed(seed: u64) -> Self {
        let mut draws = (0..).map(|draw| crate::hash_state(&[seed, draw, 1]) >> 32);
        let mut pick = |choices: [u64; 4]| choices[draws.next().unwrap_or(0) as usize % 4];
        let usual = Tuning::default();
        Tuning {
            eager_work: pick([0, 12, usual.eager_work, usual.eager_work]),
            interpreted_work: pick([0, 0, 10, usual.interpreted_work]),
            most_rules: pick([0, 3, 1000, 1000]) as usize,
            dense_rules: pick([0, 12, 40, 1024]) as usize,
            spare_bits: pick([0, 1, 3, 20]) as u32,
            small_search: pick([0, 0, 4, usual.small_search]),
            subsystem_states: pick([0, 8, 40, 1000]) as usize,
            parallel_level: pick([0, 2, 1024, 1024]) as usize,
            kept_bytes: pick([0, 64, 1 << 20, 1 << 20]) as usize,
            quotient_bits: pick([0, 78, 78, 78]) as u32,
            vectors: pick([0, 1, 1, 1]) == 1,
        }
    }
}
